"""What every rule uses: timers, random numbers, distributions and the notes of a trace."""
