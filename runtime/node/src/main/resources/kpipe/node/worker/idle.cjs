// Notices a job that will never end, and waits for the work that a job leaves behind.
'use strict';

const channel = require('./channel.cjs');

const SETTING = 'KPIPE_NODE_IDLE';
const PATIENCE_SECONDS = Number(process.env[SETTING]) || 20;
/** A job that waits for a child process or a connection gets this many times as long. */
const WAITING_FACTOR = 30;
const BUSY_MICROS_A_SECOND = 20_000;
const LONGEST_TAIL_MILLIS = 1000;

/** What keeps the event loop alive, apart from the channel and the standard streams. */
const resources = () => process.getActiveResourcesInfo().filter((name) => !/^(Pipe|TTY|SimpleWrite|Close)/.test(name));

/** @param {(help?: string) => void} giveUp */
function onIdle(giveUp) {
  process.on('beforeExit', () => giveUp());
  // A timer or a server keeps the event loop alive for ever, so the worker also watches the time that it uses.
  let quietSeconds = 0;
  let last = { micros: 0, messages: 0 };
  setInterval(() => {
    const { user, system } = process.cpuUsage();
    const now = { micros: user + system, messages: channel.messageCount() };
    const isQuiet = now.micros - last.micros < BUSY_MICROS_A_SECOND && now.messages === last.messages;
    quietSeconds = isQuiet && !channel.isWaiting() ? quietSeconds + 1 : 0;
    last = now;
    const mayWait = resources().some((name) => /Process|Socket|Req|MessagePort/.test(name));
    if (quietSeconds >= PATIENCE_SECONDS * (mayWait ? WAITING_FACTOR : 1))
      giveUp(`it did nothing for ${quietSeconds} s; if it only waits, set ${SETTING} to more seconds`);
  }, 1000).unref();
}

/** Runs a job, and then what it has started without waiting for, such as the writing of a report. @param {() => Promise<void>} job */
async function withTail(job) {
  const before = resources().length;
  await job();
  await new Promise(setImmediate);
  for (const start = Date.now(); resources().length > before;) {
    const isWriting = resources().some((name) => name.includes('Req'));
    if (Date.now() - start > LONGEST_TAIL_MILLIS * (isWriting ? WAITING_FACTOR : 1)) return;
    await new Promise((resolve) => setTimeout(() => setImmediate(resolve), 1));
  }
}

module.exports = { onIdle, withTail };
