"""Judge a patrol by its tracks: the verdict, the lapses, and what each guard did."""
