"""What every layer needs: errors, text files, plain tables."""
