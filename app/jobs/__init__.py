"""What can be done with jobs. The API and the pages both call these plain, blocking functions."""
