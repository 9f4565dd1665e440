"""The service: API, pages, job store and command line."""
