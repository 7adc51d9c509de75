from algorithms.method import Method

ONE_SIDED_METHODS: tuple[Method, ...] = ()
