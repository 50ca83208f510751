export { limits, PROTOCOL_VERSION } from "./limits.ts";
export type { DeviceStatus, PluginNode, Reply, ReplyOf, Timings, Trial } from "./replies.ts";
export type { ExportTarget, Request, RequestOf } from "./requests.ts";
export { decodeReply, decodeRequest, encodeMessage, ProtocolError } from "./wire.ts";
