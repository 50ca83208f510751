import type { Diagnostic } from "@warploom/ir";
import { LoaderCircle } from "lucide-react";
import type { ReactNode } from "react";
import { useDocument } from "../state/document.ts";
import { useCurrentFunction } from "../state/view.ts";
import { SeverityIcon } from "../ui/SeverityIcon.tsx";
import { CodeView } from "./CodeView.tsx";
import { useLinking } from "./linking.ts";
import { ListingActions } from "./ListingActions.tsx";
import type { Listing, Target } from "./targets.ts";
import { useGenerated } from "./useGenerated.ts";

const noNodes: Listing["nodes"] = [];
const mostReasons = 5;

export function GeneratedCode({ target }: { target: Target }): ReactNode {
  const fn = useCurrentFunction();
  const firstKernel = useDocument(
    ({ document }) => document.functions.find(({ kind }) => kind === "kernel")?.name,
  );
  const kernel = fn.kind === "kernel" ? fn.name : firstKernel;
  const { generated, pending } = useGenerated(target, kernel);
  const linking = useLinking(generated?.listing?.nodes ?? noNodes);
  if (!generated) {
    return (
      <p className="padded soft row" role="status">
        <LoaderCircle className="spin" /> Generating {target.title}…
      </p>
    );
  }
  const { listing, diagnostics } = generated;
  if (!listing) {
    return (
      <div className="padded column scroll" tabIndex={0}>
        <p className="soft">There is no {target.title} code to show.</p>
        <Reasons diagnostics={diagnostics.filter(({ severity }) => severity === "error")} />
      </div>
    );
  }
  const resources = Object.entries(listing.resources ?? {}).map(
    ([name, count]) => `${spaced(name)} ${count}`,
  );
  const warnings = target.generate ? diagnostics.filter(({ severity }) => severity === "warning") : [];
  return (
    <div className="code-listing fill" aria-busy={pending}>
      <CodeView label={`${target.title} code`} text={listing.text} language={target.language} {...linking} />
      <ListingActions text={listing.text} fileName={`${kernel}.${target.extension}`} />
      {(resources.length > 0 || warnings.length > 0) && (
        <div className="code-footer column" tabIndex={0}>
          {resources.length > 0 && (
            <p className="soft">{resources.map((each) => each.replaceAll(" ", "\u00a0")).join(" · ")}</p>
          )}
          <Reasons diagnostics={warnings} />
        </div>
      )}
    </div>
  );
}

function spaced(camelCase: string): string {
  return camelCase.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
}

function Reasons({ diagnostics }: { diagnostics: readonly Diagnostic[] }): ReactNode {
  return diagnostics.slice(0, mostReasons).map(({ severity, message }, index) => (
    <p key={index} className="code-reason row">
      <SeverityIcon severity={severity} />
      <span className="grow">{message}</span>
    </p>
  ));
}
