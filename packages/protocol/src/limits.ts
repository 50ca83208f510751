/** A runner serves only clients of the same version. */
export const PROTOCOL_VERSION = 1;

const MiB = 2 ** 20;

/** What the service accepts, besides the limits of a graph. docs/protocol.md explains each. */
export const limits = {
  messageBytes: 512 * MiB,
  headerBytes: 32 * MiB,
  arrayBytes: 2000 * MiB,
  repeats: 10_000,
  defaultRunSeconds: 300,
  runSeconds: 3600,
  connections: 64,
  requestsInFlight: 64,
} as const;
