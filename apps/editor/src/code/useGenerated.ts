import { diagnostic } from "@warploom/ir";
import { useEffect, useState } from "react";
import { type Job, send, useRunner } from "../runner/connection.ts";
import { currentWork } from "../runner/work.ts";
import { useAnalysis } from "../state/analysis.ts";
import type { Generated, Listing, Target } from "./targets.ts";

/** Edits come in bursts, and the canvas should answer each before any code is made. */
const pauseMs = { page: 60, runner: 300 };

function askRunner(target: Target, kernel: string, show: (generated: Generated) => void): Job {
  let listing: Listing | undefined;
  const job = send({ type: "export", ...currentWork(), kernel, target: target.id }, (reply) => {
    if (reply.type !== "code" || typeof reply.content !== "string") return;
    const nodes = reply.nodes.map((node) => (node === null ? [] : [node]));
    listing = { text: reply.content, nodes, resources: reply.resources };
  });
  void job.done.then(({ diagnostics }) => show({ listing, diagnostics }));
  return job;
}

/** A kernel's code for one target, which follows every edit. While new code is on its way, the old stays. */
export function useGenerated(
  target: Target,
  kernel: string | undefined,
): { generated?: Generated; pending: boolean } {
  const analysis = useAnalysis();
  const connected = useRunner(({ status }) => target.generate !== undefined || status === "connected");
  const [shown, setShown] = useState<{ generated: Generated; of: readonly unknown[] }>();

  useEffect(() => {
    let job: Job | undefined;
    let wanted = true;
    const show = (generated: Generated): void =>
      void (wanted && setShown({ generated, of: [target, kernel, analysis] }));
    const start = (): void => {
      const program = analysis.programs.get(kernel ?? "");
      if (kernel === undefined)
        show({ diagnostics: [diagnostic("error", "no-kernel", "Add a kernel to see its code.")] });
      else if (!program) show({ diagnostics: analysis.diagnostics });
      else if (target.generate)
        show(target.generate({ document: analysis.document, analysis, kernel, program }));
      else job = askRunner(target, kernel, show);
    };
    const timer = setTimeout(start, target.generate ? pauseMs.page : pauseMs.runner);
    return () => {
      wanted = false;
      clearTimeout(timer);
      job?.stop();
    };
  }, [target, kernel, analysis, connected]);

  const [shownTarget, shownKernel, shownAnalysis] = shown?.of ?? [];
  const current = shownTarget === target && shownKernel === kernel;
  return {
    generated: current ? shown?.generated : undefined,
    pending: !current || shownAnalysis !== analysis,
  };
}
