"""Runs the stages and reports in order: what is out of date, jobs, history, and the lock."""
