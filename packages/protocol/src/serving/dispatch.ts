import type { Party } from "#agents";
import { ProtocolError } from "#base";
import { CredentialError } from "#trust";
import type { Request, RequestOf } from "../messages.ts";
import { decodeParty } from "../wire.ts";
import { Grant } from "./grant.ts";
import { serveFind } from "./name-search.ts";
import { servePut } from "./peer-put.ts";
import { PeerRead } from "./peer-read.ts";
import { PeerWatch } from "./peer-watch.ts";
import type { Service } from "./service.ts";

/** Serves a `call`, which is a request that another package has added. */
export type CallServer = (service: Service, request: RequestOf<"call">) => void;

function subjectOf({ subject }: Service): Party {
  if (subject === undefined) throw new ProtocolError("the first request has no subject");
  if (typeof subject === "string") throw new CredentialError(subject);
  return subject;
}

function dispatch(service: Service, request: Exclude<Request, { type: "resumed" }>, serveCall: CallServer): void {
  const { op } = request;
  const open = service.open.get(op);
  const grant = open instanceof Grant ? open : undefined;
  switch (request.type) {
    case "find":
      serveFind(service, request, subjectOf(service));
      break;
    case "put":
      servePut(service, request, subjectOf(service));
      break;
    case "want": {
      const Kind = request.mode === "watch" ? PeerWatch : PeerRead;
      service.admit(op, () => new Kind(service, request, subjectOf(service))).start();
      break;
    }
    case "update":
      open?.update?.(subjectOf(service));
      break;
    case "accept":
      if (grant !== undefined) grant.repeat();
      else if (open?.accept !== undefined) open.accept(request, subjectOf(service));
      else if (request.pick.length > 0) service.answer({ type: "refuse", op });
      break;
    case "release":
      if (grant !== undefined) grant.release(request.back);
      else if (request.back.length > 0) service.answer({ type: "closed", op, ok: true });
      break;
    case "finish":
      if (grant !== undefined) grant.finish(request, request.put && subjectOf(service));
      else service.answerLast({ type: "closed", op, ok: service.memoryOf(op)?.kind === "closed" });
      break;
    case "keep":
      if (request.working) grant?.lend();
      if (grant === undefined && request.loan) service.answer({ type: "closed", op, ok: false });
      break;
    case "cancel":
      if (open instanceof PeerWatch) open.declineAfter(request.arrivals ?? Infinity);
      if (grant === undefined) open?.cancel();
      else grant.cancel(undefined, request.reason);
      break;
    case "call":
      serveCall(service, request);
      break;
  }
}

/** Handles one request from a peer. */
export function serveRequest(service: Service, request: Request, serveCall: CallServer): void {
  if ("subject" in request && request.subject !== undefined) {
    const subject = decodeParty(service.core, request.subject);
    service.subject = service.claims?.objectionTo(subject, true) ?? subject;
  }
  if (request.type === "resumed") {
    service.dropUnrepeated();
    return;
  }
  service.markRepeated(request.op);
  service.attempt(request.op, () => dispatch(service, request, serveCall));
}
