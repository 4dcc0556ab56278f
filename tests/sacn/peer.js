// node peer.js PORT NAME PRIORITY UNIVERSE=HEX...: the npm package `sacn` sends these slots to
// 127.0.0.1, 200 times a second so that its sequence numbers soon wrap, until it is killed.
'use strict';

const { Sender } = require('sacn');

const [port, sourceName, priority, ...streams] = process.argv.slice(2);

for (const stream of streams) {
  const [universe, hex] = stream.split('=');
  const levels = [...Buffer.from(hex, 'hex')];
  const sender = new Sender({
    universe: Number(universe),
    port: Number(port),
    useUnicastDestination: '127.0.0.1',
    minRefreshRate: 200,
  });

  sender.send({
    payload: Object.fromEntries(levels.map((level, index) => [index + 1, level])),
    useRawDmxValues: true,
    sourceName,
    cid: Buffer.alloc(16, sourceName),
    priority: Number(priority),
  });
}
