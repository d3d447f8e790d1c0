"""What happens at each event. All of this is compiled."""
