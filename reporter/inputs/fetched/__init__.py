"""Series that come from a public data service, by way of a file in `data/fetched/`.

`services` makes the requests, `client` sends them, `replies` and `sdmx` read the answers into `observations`,
and `saved` keeps them. A build uses `saved` alone.
"""
