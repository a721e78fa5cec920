import {
  abortable,
  Alarm,
  linkLost,
  NuskitError,
  onAbort,
  toHex,
  toNuskitError,
  type Channel,
  type Clock,
  type ParamsOf,
  type Permission,
  type ResultOf,
} from '@nuskit/protocol';
import {
  MAX_OPEN_STREAMS,
  Multiplexer,
  parseStreamParams,
  STREAM_KINDS,
  STREAM_RESUME_MS,
  StreamEnd,
  tooManyStreams,
  unknownStreamKind,
  type Attachment,
  type SessionStream,
  type StreamKind,
  type StreamParams,
  type StreamResult,
} from '@nuskit/protocol/streams';
import type { Log } from '../../host/log.ts';

/** A client may have missed how a stream closed, so this many closed streams can still be resumed. They hold no data. */
const REMEMBERED_STREAMS = 2 * MAX_OPEN_STREAMS;

export interface OpenedStream<Result> {
  readonly result: Result;
  /** When it resolves, the stream is ended. When it throws, the client gets what was written and then the error. */
  serve(stream: SessionStream): Promise<void>;
}

/** Throws to refuse the stream. `signal` aborts when the stream is over for any reason, even if `serve` never ran. */
export type StreamOpener<Kind extends StreamKind> = (
  params: StreamParams<Kind>,
  signal: AbortSignal,
) => Promise<OpenedStream<StreamResult<Kind>>>;

export type StreamOpeners = { readonly [Kind in StreamKind]?: StreamOpener<Kind> };

export interface StreamHost {
  readonly clock: Clock;
  readonly log: Log;
  readonly requirePermission: (permission: Permission) => void;
  /** The number of open streams has changed. */
  readonly onCount: (openStreams: number) => void;
}

export type StreamService = (host: StreamHost) => StreamServer;

export function serveStreams(openers: StreamOpeners): StreamService {
  return (host) => new StreamServer(openers, host);
}

interface Served {
  readonly stream: StreamEnd;
  /** The result of the opener. */
  readonly opened: Promise<unknown>;
  /** Set while the stream has no session. */
  readonly abandonment: Alarm;
}

/** Keeps the agent's streams from one session to the next. Each is known by a token that only its client has. */
export class StreamServer {
  readonly #openers: StreamOpeners;
  readonly #host: StreamHost;
  /** By token. Closed streams are in the order in which they closed. */
  readonly #streams = new Map<string, Served>();

  constructor(openers: StreamOpeners, host: StreamHost) {
    this.#openers = openers;
    this.#host = host;
  }

  /** A client that lost the reply sends the same token again, and gets the same stream. */
  async open(
    channel: Channel,
    request: ParamsOf<'stream.open'>,
    cancel: AbortSignal,
  ): Promise<ResultOf<'stream.open'>> {
    const token = toHex(request.token);
    const known = this.#streams.get(token);
    checkPlace(channel, request.number, known);
    const served = known ?? this.#create(token, request);
    const attachment = attach(channel, request.number, served);
    const stopWatching = onAbort(cancel, (error) => served.stream.abort(error));
    try {
      const result = await served.opened;
      attachment.start(0);
      return { result };
    } catch (error) {
      attachment.detach();
      throw error;
    } finally {
      stopWatching();
    }
  }

  resume(channel: Channel, { token, number, received }: ParamsOf<'stream.resume'>): ResultOf<'stream.resume'> {
    const served = this.#streams.get(toHex(token));
    if (!served) {
      const message =
        'The device no longer has the stream: its agent has restarted, or the link was lost for too long.';
      throw new NuskitError('interrupted', message, 'Start it again.');
    }
    checkPlace(channel, number, served);
    attach(channel, number, served).start(received);
    return { received: served.stream.received };
  }

  abortAll(error: NuskitError): void {
    for (const { stream } of this.#open) stream.abort(error);
  }

  get #open(): Served[] {
    return [...this.#streams.values()].filter(({ stream }) => stream.isOpen);
  }

  #create(token: string, request: ParamsOf<'stream.open'>): Served {
    const { clock, log, requirePermission, onCount } = this.#host;
    const kind = request.kind as StreamKind;
    const opener = (Object.hasOwn(this.#openers, kind) && this.#openers[kind]) as StreamOpener<StreamKind> | false;
    if (!opener) throw unknownStreamKind(kind);
    requirePermission(STREAM_KINDS[kind].permission);
    const params = parseStreamParams(kind, request.params);
    this.#makeRoom();

    const stream = new StreamEnd(clock);
    const abandonment = new Alarm(clock, () => stream.abort(abandoned()));
    const over = new AbortController();
    const opened = this.#run(stream, async () => abortable(opener(params, over.signal), over.signal));
    const served = { stream, opened, abandonment };
    this.#streams.set(token, served);
    onCount(this.#open.length);
    void stream.closed.then((error) => {
      abandonment.stop();
      over.abort(error);
      log('info', `${kind} stream ended${error ? `: ${error.code.slice(0, 32)}` : ''}`);
      this.#remember(token, served);
      onCount(this.#open.length);
    });
    return served;
  }

  /** Opens the stream's source, starts serving it, and gives the result. */
  async #run(stream: StreamEnd, open: () => Promise<OpenedStream<unknown>>): Promise<unknown> {
    const opened = await open().catch((error: unknown) => {
      stream.abort(toNuskitError(error));
      throw error;
    });
    const serve = async (): Promise<void> => opened.serve(stream);
    void serve().then(
      () => stream.end(),
      (thrown: unknown) => {
        const error = toNuskitError(thrown);
        if (error.code === 'internal' && stream.isOpen) this.#host.log('error', error.message);
        return stream.abortWhenSent(error);
      },
    );
    return opened.result;
  }

  /** The streams of a client that has gone must not keep the next client out. */
  #makeRoom(): void {
    const open = this.#open;
    if (open.length < MAX_OPEN_STREAMS) return;
    const waiting = open.find(({ abandonment }) => abandonment.isSet);
    if (!waiting) throw tooManyStreams();
    waiting.stream.abort(abandoned());
  }

  #remember(token: string, served: Served): void {
    this.#streams.delete(token);
    this.#streams.set(token, served);
    const closed = [...this.#streams].filter(([, { stream }]) => !stream.isOpen);
    for (const [oldToken] of closed.slice(0, -REMEMBERED_STREAMS)) this.#streams.delete(oldToken);
  }
}

function checkPlace(channel: Channel, number: number, served: Served | undefined): void {
  if (!channel.isOpen) throw linkLost('The session ended before the stream had a place in it.');
  if (!Multiplexer.of(channel).has(number, served?.stream)) return;
  const message = 'That stream, or its number, is in use in this session.';
  throw new NuskitError('invalid-request', message, 'Give each open stream a token and a number of its own.');
}

function attach(channel: Channel, number: number, { stream, abandonment }: Served): Attachment {
  abandonment.clear();
  const attachment = Multiplexer.of(channel).attach(number, stream);
  void attachment.lost.then((fault) => {
    if (fault) abandonment.set(STREAM_RESUME_MS);
    else stream.abort(new NuskitError('cancelled', 'The client closed the session.', 'Connect again.'));
  });
  return attachment;
}

function abandoned(): NuskitError {
  const message = 'The device ended the stream, because the link was lost for too long.';
  return new NuskitError('interrupted', message, 'Start it again.');
}
