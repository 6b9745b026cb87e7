"""Reading what devices did, from a controller's log or from a trace."""
