import type { IncomingMessage } from 'node:http';
import { connect, isIP, type Socket } from 'node:net';
import { errnoOf, NuskitError, onAbort, throwIfAborted, withDeadline } from '@nuskit/protocol';
import type { Check, CheckResult } from './check.ts';

const TIMEOUT_MS = 15_000;
/** Node gives each address of a host only 250 ms, which a slow link misses. */
const CONNECTING = { autoSelectFamilyAttemptTimeout: 4000 };
const NO_HEAD = [405, 501];
const SIGN_IN_REQUIRED = 511;

/** `address` has been validated. */
export function checkOf(address: string, timeoutMs = TIMEOUT_MS): Check {
  const url = new URL(address);
  const host = url.hostname.replace(/^\[|\]$/g, '');
  const hostName = isIP(host) ? undefined : host;
  const onTimeout = (): NuskitError => new NuskitError('timeout', 'The check took too long.', '');

  async function run(signal: AbortSignal): Promise<CheckResult> {
    const progress = { hasAddress: hostName === undefined };
    const watch = (socket: Socket): void =>
      void socket.once('lookup', (error: Error | null) => (progress.hasAddress = !error));
    try {
      return await withDeadline({ ms: timeoutMs, onTimeout, signal }, async (limited) => {
        throwIfAborted(limited);
        if (url.protocol === 'tcp:') return openPort(host, Number(url.port), watch, limited);
        const reply = await ask(url, 'HEAD', watch, limited);
        return judge(url, NO_HEAD.includes(reply.statusCode ?? 0) ? await ask(url, 'GET', watch, limited) : reply);
      });
    } catch (error) {
      throwIfAborted(signal);
      return progress.hasAddress ? explain(errnoOf(error) ?? '') : { fault: 'name', words: 'is not found in DNS' };
    }
  }
  return { label: `${url.protocol}//${url.host}`, hostName, run };
}

type Watch = (socket: Socket) => void;

async function openPort(host: string, port: number, watch: Watch, signal: AbortSignal): Promise<CheckResult> {
  const socket = connect({ ...CONNECTING, host, port });
  watch(socket);
  await new Promise((resolve, reject) => {
    socket.once('connect', resolve).on('error', reject).once('close', onAbort(signal, reject));
  }).finally(() => socket.destroy());
  return { words: 'takes the connection' };
}

/** Reads the reply's headers, and none of its body. */
async function ask(url: URL, method: string, watch: Watch, signal: AbortSignal): Promise<IncomingMessage> {
  const { request } = url.protocol === 'https:' ? await import('node:https') : await import('node:http');
  const asking = request(url, { ...CONNECTING, method, agent: false, headers: { 'user-agent': 'nuskit-agent' } });
  return new Promise<IncomingMessage>((resolve, reject) => {
    asking.once('socket', watch).once('response', resolve).on('error', reject);
    asking.once('close', onAbort(signal, reject)).end();
  }).finally(() => asking.destroy());
}

/** A 401 or a 404 shows that the service is there. Over plain HTTP, only a redirect within the host does. */
function judge(url: URL, { statusCode = 0, headers: { location = '' } }: IncomingMessage): CheckResult {
  const isRedirect = statusCode >= 300 && statusCode < 400 && URL.canParse(location, url.href);
  const site = ({ hostname }: URL): string => hostname.replace(/^www\./, '');
  const leadsAway = isRedirect && url.protocol === 'http:' && site(new URL(location, url)) !== site(url);
  if (leadsAway) return { fault: 'portal', words: 'is redirected to another host' };
  const words = `answers with status ${statusCode}`;
  if (statusCode === SIGN_IN_REQUIRED) return { fault: 'portal', words };
  return statusCode >= 500 ? { fault: 'server', words } : { words };
}

/** From the error's code alone, since its message can quote the address. */
function explain(code: string): CheckResult {
  if (code === 'ECONNREFUSED') return { fault: 'refused', words: 'refuses the connection' };
  if (code === 'timeout' || code === 'ETIMEDOUT') return { fault: 'silent', words: 'does not answer' };
  if (/UNREACH/.test(code)) return { fault: 'silent', words: `cannot be reached (${code})` };
  if (/CERT|UNABLE_TO_|INVALID_CA/.test(code)) {
    return { fault: 'certificate', words: `shows a certificate that the device does not trust (${code})` };
  }
  return { fault: 'server', words: `gives no proper answer (${code || 'unknown error'})` };
}
