// The servers of the admin benchmark, each in a process of its own.
import { fastify } from "fastify";
import { createRuntime } from "scel";
import { serveAdmin } from "scel/admin";

const { ROLE: role, COMPONENTS: components, GROUPS: groups } = process.env;

if (role === "bare") {
  console.log(
    `ready ${await fastify()
      .get("/*", async () => ({ hello: "world" }))
      .listen({ host: "127.0.0.1", port: 0 })}`,
  );
} else {
  const runtime = await createRuntime();
  for (let i = 0; i < Number(components); i++)
    runtime.component({ id: `c${i}`, attributes: { serial: i, group: i % Number(groups), battery: i % 100 } });
  console.log(`ready ${(await serveAdmin(runtime, { listen: 0 })).url}`);
}
