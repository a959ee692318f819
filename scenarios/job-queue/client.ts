import { agent, type Runtime } from "scel";

export const params = { jobs: 20 };

const submitter = agent("submitter", async (self, jobs: number) => {
  for (let n = 1; n <= jobs; n++) await self.put(["job", n], { to: "queue" });
  for (let n = 1; n <= jobs; n++) {
    const [, , square, worker] = await self.get(["result", n, Number, String], { from: "queue" });
    console.log(`${n} squared is ${square}, says ${worker}`);
  }
  console.log("All done.");
});

export default function client(runtime: Runtime, { jobs }: typeof params): void {
  const { done } = runtime.component({ id: "client" }).spawn(submitter(jobs));
  void done.then(() => runtime.close());
}
