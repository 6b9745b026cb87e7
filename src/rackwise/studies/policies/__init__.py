"""Finding, checking and sending the control policies that a study uses."""
