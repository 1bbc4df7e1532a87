"""One module for each workload, whose `run` adds its rows to the bench."""
