/** Finds devices by their ids, and opens each once. */
import { refuse } from "@warploom/ir";
import { ComputeDevice, type Stream } from "../stream.ts";
import type { Discovery, Driver } from "./device.ts";
import { drivers } from "./drivers.ts";

export type DeviceStatus =
  | { readonly id: string; readonly available: true; readonly name: string; readonly details: string }
  | { readonly id: string; readonly available: false; readonly reason: string; readonly install?: string };

interface Found {
  readonly driver: Driver;
  readonly discovery: Discovery;
}

const DEFAULT = "";
const discoveries = new Map<string, Promise<Found>>();
const openings = new Map<string, Promise<ComputeDevice>>();
const opened = new Map<string, ComputeDevice>();

function discover(kind: string): Promise<Found> {
  const load = Object.hasOwn(drivers, kind) ? drivers[kind] : undefined;
  if (!load)
    refuse("usage", `There is no device ${kind}. The devices are ${Object.keys(drivers).join(", ")}.`);
  const found =
    discoveries.get(kind) ?? load().then(async (driver) => ({ driver, discovery: await driver.discover() }));
  discoveries.set(kind, found);
  return found;
}

function idOf(kind: string, index: number): string {
  return index === 0 ? kind : `${kind}:${index}`;
}

export async function statusesOf(kind: string): Promise<DeviceStatus[]> {
  const { discovery } = await discover(kind);
  if ("missing" in discovery) {
    return [{ id: kind, available: false, reason: discovery.missing, install: discovery.install }];
  }
  return discovery.devices.map(({ name, details }, index) => ({
    id: idOf(kind, index),
    available: true,
    name,
    details,
  }));
}

/** Every device, and for each kind that has none, why. */
export async function listDevices(): Promise<DeviceStatus[]> {
  const statuses: DeviceStatus[] = [];
  // One at a time: drivers that each bring an LLVM do not expect to be started side by side.
  for (const kind of Object.keys(drivers)) statuses.push(...(await statusesOf(kind)));
  return statuses;
}

export async function defaultDeviceId(): Promise<string> {
  return "missing" in (await discover("cpu")).discovery ? "sim" : "cpu";
}

export function describeMissing(reason: string, install: string | undefined): string {
  return install ? `${reason} To install it, run: ${install}` : reason;
}

/** The device, at once if it has been opened under this id. */
export function findDevice(id = DEFAULT): ComputeDevice | Promise<ComputeDevice> {
  return opened.get(id) ?? opening(id);
}

function opening(id: string): Promise<ComputeDevice> {
  let promise = openings.get(id);
  if (!promise) {
    openings.set(id, (promise = open(id)));
    promise.then(
      (device) => opened.set(id, device),
      () => openings.delete(id),
    );
  }
  return promise;
}

async function open(id: string): Promise<ComputeDevice> {
  if (id === DEFAULT) return findDevice(await defaultDeviceId());
  const [, kind = id, number = "0"] = /^(\w+):(\d+)$/.exec(id) ?? [];
  const index = Number(number);
  if (id !== idOf(kind, index)) return findDevice(idOf(kind, index));
  const { driver, discovery } = await discover(kind);
  if ("missing" in discovery) {
    refuse(
      "device-unavailable",
      `${kind} is not available. ${describeMissing(discovery.missing, discovery.install)}`,
    );
  }
  const info = discovery.devices[index];
  if (!info) {
    const ids = discovery.devices.map((_, each) => `${kind}:${each}`).join(", ");
    refuse("device-unavailable", `There is no ${id}. Devices count from 0, and this machine has ${ids}.`);
  }
  return new ComputeDevice(id, info, await driver.open(index));
}

/** `id` is `cpu`, `sim`, `opencl`, `webgpu`, `cuda` or `hip`, with `:N` for the Nth. The default is `cpu`, or else `sim`. */
export async function openDevice(id?: string): Promise<ComputeDevice> {
  return findDevice(id);
}

/** Where work goes: a stream, else a device's default stream, else the default device's. */
export interface Placement {
  readonly device?: ComputeDevice | string;
  readonly stream?: Stream;
}

export function streamFor({ device, stream }: Placement): Stream | Promise<Stream> {
  if (stream && device === undefined) return stream;
  const found = typeof device === "object" ? device : findDevice(device);
  return found instanceof Promise ? found.then((ready) => streamOn(ready, stream)) : streamOn(found, stream);
}

export function streamOn(device: ComputeDevice, stream: Stream | undefined): Stream {
  if (stream && stream.device !== device) {
    refuse("wrong-device", `The stream belongs to ${stream.device.id}, and cannot do work on ${device.id}.`);
  }
  return stream ?? device.defaultStream;
}
