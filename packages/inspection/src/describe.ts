import type { LoggedDenial, Member } from "#agents";
import { encodeValue, formatPattern } from "#knowledge";
import { type AppliedRule, CompiledPolicy, type Policy } from "#policy";
import { mayRead, mayShow } from "./admin-member.ts";
import type { Description, Summary } from "./shapes.ts";

const MOST_DENIALS = 20;

export function summarise({ address, id, values, position }: Member): Summary {
  // A spread is the quickest copy, and is safe for the name __proto__. JSON leaves out what is absent.
  const attributes: Record<string, unknown> = { ...values };
  for (const name in values) {
    const value = values[name];
    if (value !== undefined) attributes[name] = encodeValue(value);
  }
  return { address, id, attributes, position };
}

function describePolicy(policy: Policy | undefined): Description["policy"] {
  if (policy === undefined) return { kind: "none" };
  return policy instanceof CompiledPolicy ? { kind: "sacpl", text: policy.toString() } : { kind: "code" };
}

function rulesOf({ policy, request }: LoggedDenial): readonly AppliedRule[] {
  try {
    return policy?.explain?.(request) ?? [];
  } catch {
    // Reporting it would fail a simulation because somebody looked.
    return [];
  }
}

function describeDenial({ core }: Member, denial: LoggedDenial): Description["denials"][number] {
  const { request, by, asked } = denial;
  const { action, item } = request;
  const [subject, object] = [String(request.subject.id), String(request.object.id)];
  const shown =
    denial.policy !== undefined && (action === "get" || action === "qry" || mayShow(core, [subject, object], item));
  return {
    time: denial.time,
    action,
    subject,
    object,
    by,
    asked: shown ? formatPattern(asked) : undefined,
    rules: rulesOf(denial),
  };
}

/** All that the admin may know of a member, but for its tuples. */
export function describeMember(member: Member): Description {
  return {
    summary: summarise(member),
    held: member.repository.size,
    agents: member.scopes
      .toArray()
      .map((scope) => ({ agent: scope.agent, waitsFor: scope.waits((tuple) => mayRead(member, tuple)) })),
    policy: describePolicy(member.policy),
    denials: member.core.denials
      .about(member.address)
      .slice(0, MOST_DENIALS)
      .map((denial) => describeDenial(member, denial)),
  };
}
