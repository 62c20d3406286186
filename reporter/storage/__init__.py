"""What is kept on disk: editions, their results, the cache, and the safe writing of them all."""
