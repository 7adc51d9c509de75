from algorithms.method import Method

FAIR_METHODS: tuple[Method, ...] = ()
