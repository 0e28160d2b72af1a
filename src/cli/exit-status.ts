export const EXIT_PASSED = 0;
/** A test failed, or the run could not start. */
export const EXIT_FAILED = 2;
export const EXIT_AFTER_SIGNAL = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 } as const;
