/** Who may talk to the service. It runs native code, so being able to reach the port is not enough. */
import { createHmac, randomBytes, timingSafeEqual } from "node:crypto";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import type { IncomingHttpHeaders } from "node:http";
import { dirname, join } from "node:path";
import { refuse } from "@warploom/ir";
import { cacheFolder } from "@warploom/runtime/locations";

const SECRET_BYTES = 32;

function derive(secret: string | Buffer, purpose: string): string {
  return createHmac("sha256", secret).update(purpose).digest("hex").slice(0, 32);
}

/** Kept where only this user can read it. Where it cannot be kept, it lasts as long as the process. */
function userSecret(): Buffer {
  const path = join(cacheFolder(), "secret");
  const fresh = randomBytes(SECRET_BYTES);
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, fresh, { flag: "wx", mode: 0o600 });
    return fresh;
  } catch {
    return keptSecret(path) ?? fresh;
  }
}

function keptSecret(path: string): Buffer | undefined {
  try {
    const kept = readFileSync(path);
    return kept.length === SECRET_BYTES ? kept : undefined;
  } catch {
    return undefined;
  }
}

/** The same for one user and folder on every start, so that an open page reconnects, and only to its own folder. */
export function tokenFor(folder: string): string {
  const chosen = process.env.WARPLOOM_TOKEN;
  if (chosen && !/^[\w-]{16,}$/.test(chosen))
    refuse("usage", "WARPLOOM_TOKEN must be at least 16 letters, digits, - or _.");
  return chosen || derive(userSecret(), folder);
}

function matches(given: string | null | undefined, secret: string): boolean {
  const [a, b] = [Buffer.from(given ?? ""), Buffer.from(secret)];
  return a.length === b.length && timingSafeEqual(a, b);
}

interface Refusal {
  readonly status: 401 | 403;
  readonly reason: string;
}

export class Gate {
  private readonly token: string;
  /**
   * The page's scripts and fonts are fetched with a cookie. A browser sends that to every port of the machine, so it
   * is not the token, and opens nothing else.
   */
  private readonly assetKey: string;
  private readonly cookieName: string;

  constructor(token: string) {
    this.token = token;
    this.assetKey = derive(token, "assets");
    this.cookieName = `warploom-${derive(token, "name").slice(0, 8)}`;
  }

  get cookie(): string {
    return `${this.cookieName}=${this.assetKey}; Path=/; HttpOnly; SameSite=Strict`;
  }

  /** The port is not checked, as an SSH tunnel may offer the service on any. */
  refusal(
    { host = "", origin, cookie = "" }: IncomingHttpHeaders,
    url: string,
    isAsset: boolean,
  ): Refusal | undefined {
    if (!/^(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/i.test(host)) {
      return { status: 403, reason: "The runner answers only as localhost or 127.0.0.1." };
    }
    if (origin !== undefined && origin.toLowerCase() !== `http://${host.toLowerCase()}`) {
      return { status: 403, reason: "The runner answers only its own pages." };
    }
    const query = new URLSearchParams(url.replace(/^[^?]*/, ""));
    const key = new RegExp(`(?:^|; *)${this.cookieName}=(\\w+)`).exec(cookie)?.[1];
    if (matches(query.get("token"), this.token) || (isAsset && matches(key, this.assetKey))) return undefined;
    return {
      status: 401,
      reason: "The token is missing or wrong. Open the full address that warploom printed.",
    };
  }
}
