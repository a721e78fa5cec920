// Numbered UDP messages, sent out of order and with one missing, are put back in order by `reorder`.
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { reorder } from 'nuskit/protocol';
import { fromEvent, takeWhile } from 'rxjs';

const socket = createSocket('udp4');
await once(socket.bind(0, '127.0.0.1'), 'listening');

fromEvent(socket, 'message', (datagram) => JSON.parse(datagram))
  .pipe(
    reorder((message) => message.number, {
      // A hole is given up when more than two messages wait behind it, or one has waited a second.
      gapTolerance: 2,
      gapTimeout: 1000,
      onGap: ({ from, count }) => console.log(`gave up on ${count} from ${from}`),
    }),
    takeWhile((message) => !message.isLast, true),
  )
  .subscribe({ next: (message) => console.log(message.number), complete: () => socket.close() });

for (const number of [0, 2, 1, 1, 4, 5, 3, 7, 8, 9]) {
  socket.send(JSON.stringify({ number, isLast: number === 9 }), socket.address().port, '127.0.0.1');
}
