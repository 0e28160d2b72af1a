/** How long a database may take to accept a connection, unless the step or its address says otherwise. */
export const DEFAULT_CONNECT_TIMEOUT_MS = 10_000;
