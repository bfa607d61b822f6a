// @ts-check
// Runs Azurite for as long as the parent process keeps standard input open. Azurite saves only every five seconds, so
// it must always be shut down cleanly. Watching standard input achieves that on every platform, even if the parent is
// killed.
"use strict";

const ignore = () => {};

// Ignore signals sent to the whole process group, so that storage keeps running while the host finishes its work.
const signals = ["SIGINT", "SIGTERM", "SIGHUP"];
const once = process.once.bind(process);
signals.forEach((signal) => process.on(signal, ignore));
process.stdout.on("error", ignore);
process.stderr.on("error", ignore);

const started = new Promise((resolve) => {
  process.once = (/** @type {string} */ event, /** @type {(...args: any[]) => void} */ listener) => {
    // Azurite listens for its shutdown message once all three services are up.
    if (event === "message") resolve(listener);
    return signals.includes(event) ? process : once(event, listener);
  };
});

// Azurite reads back every upload to check it, 64 kB at a time. Larger reads take much less time on Azurite's single
// thread.
const fs = require("node:fs");
const createReadStream = fs.createReadStream;
fs.createReadStream = (path, options) =>
  createReadStream(path, typeof options === "object" ? { highWaterMark: 1 << 20, ...options } : options);
require("node:stream").setDefaultHighWaterMark(false, 1 << 20);

process.stdin.on("close", () => started.then((onMessage) => onMessage("shutdown"))).resume();
require(String(process.env.CDS_AZURITE_MAIN));
