"""From records to HTML, for the screen and for print."""
