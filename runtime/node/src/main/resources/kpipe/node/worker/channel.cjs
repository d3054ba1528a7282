// The worker's connection to kpipe. Message.java describes the format.
'use strict';

const net = require('net');

const PREFIX = 12;
const NOTHING = Buffer.alloc(0);

/** @typedef {{ header: any, map?: string, body?: Buffer }} Message */

const [address, secret] = JSON.parse(process.env.KPIPE_CHANNEL ?? '');
delete process.env.KPIPE_CHANNEL;
const socket = net.connect(typeof address === 'number' ? { host: '127.0.0.1', port: address, noDelay: true } : address);
socket.write(secret);

/** @type {((message: Message) => void)[]} */
const receivers = [];
/** @type {Message[]} */
const unclaimed = [];
/** @type {Buffer[]} */
let chunks = [];
let byteCount = 0;
let wanted = PREFIX;
let messageCount = 0;

socket.on('data', (chunk) => {
  chunks.push(chunk);
  byteCount += chunk.length;
  while (byteCount >= wanted) {
    const bytes = chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
    const mapStart = PREFIX + bytes.readUInt32BE(0);
    const bodyStart = mapStart + bytes.readUInt32BE(4);
    wanted = bodyStart + bytes.readUInt32BE(8);
    chunks = [bytes];
    if (byteCount < wanted) return;
    const header = JSON.parse(bytes.toString('utf8', PREFIX, mapStart));
    const body = Buffer.from(bytes.subarray(bodyStart, wanted));
    chunks = byteCount === wanted ? [] : [bytes.subarray(wanted)];
    byteCount -= wanted;
    wanted = PREFIX;
    deliver({ header, map: bytes.toString('utf8', mapStart, bodyStart), body });
  }
});

/** @param {Message} message */
function deliver(message) {
  messageCount++;
  const receiver = receivers.shift();
  // Unless the worker waits for kpipe, only a plugin's own work keeps the event loop alive.
  if (receivers.length === 0) socket.unref();
  if (receiver) receiver(message);
  else unclaimed.push(message);
}

/** @returns {Promise<Message>} */
function receive() {
  const message = unclaimed.shift();
  if (message) return Promise.resolve(message);
  socket.ref();
  return new Promise((resolve) => receivers.push(resolve));
}

/** Resolves once the message has left the process. @param {Message} message @returns {Promise<unknown>} */
function send({ header, map = '', body = NOTHING }) {
  messageCount++;
  const json = JSON.stringify(header);
  const start = Buffer.from('\0'.repeat(PREFIX) + json + map);
  const headerLength = Buffer.byteLength(json);
  start.writeUInt32BE(headerLength, 0);
  start.writeUInt32BE(start.length - PREFIX - headerLength, 4);
  start.writeUInt32BE(body.length, 8);
  return new Promise((resolve) => {
    socket.cork();
    socket.write(start);
    socket.write(body, resolve);
    socket.uncork();
  });
}

module.exports = {
  receive,
  send,
  /** @param {() => void} listener */
  onClose: (listener) => socket.on('error', listener).on('close', listener),
  /** Whether it is kpipe's turn to read or write. */
  isWaiting: () => receivers.length > 0 || socket.writableLength > 0,
  messageCount: () => messageCount,
};
