"""What is peculiar to the exports of survey tools."""
