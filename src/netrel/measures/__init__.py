"""What is measured. Importance, what-if and design judge a network by whichever measure they are given."""
