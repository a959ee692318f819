import { createServer } from "node:http";
import { inspect } from "node:util";
import { createRuntime } from "scel";
import { describe, expect, test } from "vitest";
import { certificate, messagesOf, OPENSSL, portOf, start } from "./servers.ts";

const failure = (options) => createRuntime(options).then((runtime) => runtime.close(), inspect);

describe("credentials that are not percent-encoded", () => {
  const urls = ["nats", "ws", "wss", "tcp"].flatMap((scheme) =>
    ["hid/den", "hid?den", "hid#den", "ann:hid/den", "ann:hid#den", "hid:4711/den", "ann:p@hid/den"].map(
      (credentials) => `${scheme}://${credentials}@127.0.0.1:1`,
    ),
  );

  test.each(urls)("%s is refused with advice, and they are not shown", async (url) => {
    const [text] = (await failure({ peers: [url] })).split("\n");
    expect(text).toMatch(/^TypeError: peers\[0\] .*percent-encode/);
    expect(text).not.toMatch(/hid|(?<!cre)den|ann\b|4711/);
  });

  test("a NATS token with a slash is refused even where any host may be dialled", async () => {
    expect(await failure({ peers: ["nats://127.1:1/den@127.0.0.1:1"], secret: "s" })).toContain(
      'peers[0] is "nats://…@127.0.0.1:1", which has a "/" before its "@"; in a user, a password or a token, percent-encode',
    );
  });

  // "127.1" stands for a credential that is read as a host. It means 127.0.0.1.
  test("they are not shown when what was read as the host refuses, or cannot be listened on", async () => {
    const port = await portOf(createServer((_request, response) => response.writeHead(401).end()));
    const url = `ws://127.1:${port}/hidden@there`;
    const texts = [...messagesOf(await start({ peers: [url] })), await failure({ listen: [url] })];
    expect(texts).toEqual([
      expect.stringMatching(/^peers\[0\] \(ws:\/\/…@there\): .*401.*percent-encode/),
      expect.stringMatching(/cannot listen on listen\[0\] \(ws:\/\/…@there\): .*EADDRINUSE.*percent-encode/),
    ]);
    expect(texts.join()).not.toMatch(new RegExp(`hidden|127\\.|${port}`));
  });
});

test.each(["127.0.0.1", "127.1"])("a ws path and query at %s may hold an @", async (host) => {
  const hub = await start({ listen: [`ws://${host}:0/app@2`] });
  const runtime = await start({ peers: [`${hub.addresses[0].replace("127.0.0.1", host)}?as=ann@home`] });
  expect([runtime.peers, runtime.errors]).toEqual([[hub.id], []]);
});

test("two URLs in one text are told apart from a password with a slash", async () => {
  const text = await failure({ peers: ["nats://a:hidden@127.0.0.1:1,nats://a:hidden@127.0.0.1:2"] });
  expect(text).toContain("give each URL by itself");
  expect(text).not.toContain("hidden");
});

describe("TLS failures are put in words", () => {
  test.each(["tls", "wss"])("%s aimed at a plain server", async (scheme) => {
    const url = `${scheme}://127.0.0.1:${await portOf(createServer())}`;
    expect(messagesOf(await start({ peers: [url] }))).toEqual([
      `${url}: it does not speak TLS from the start; use tcp:// or ws:// for a plain listener, and nats:// for any NATS server`,
    ]);
  });

  test.skipIf(!OPENSSL)("a key or a certificate that cannot be used", async () => {
    const { cert, key } = certificate();
    const listen = ["tls://127.0.0.1:0"];
    for (const [tls, meaning] of [
      [{ cert, key: certificate().key }, "the key is not the certificate's"],
      [{ cert: "./cert.pem", key }, "must hold PEM text"],
      [{ cert, key: "./key.pem" }, "must hold PEM text"],
    ]) {
      expect(await failure({ listen, tls })).toContain(meaning);
      const peers = [`tls://127.0.0.1:${await portOf(createServer())}`];
      expect(messagesOf(await start({ peers, tls }))).toEqual([expect.stringContaining(meaning)]);
    }
  });
});
