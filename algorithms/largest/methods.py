from algorithms.method import Method

LARGEST_METHODS: tuple[Method, ...] = ()
