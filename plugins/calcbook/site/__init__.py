"""What any host needs to make a site: its build, its pages and files, its search and its trace."""
