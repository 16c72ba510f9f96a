"""From the buffer to the server: batching, retries and the spool."""
