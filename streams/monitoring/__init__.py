"""What a worker shows of itself: metrics, health and logs. No transcript is in any of them."""
