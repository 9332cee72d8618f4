"""What schedules, iterations and choices share: each runs its steps many times, on forks of the sheet."""
