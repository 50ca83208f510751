import type { ReactNode } from "react";
import type { Inquiry } from "./questions.ts";

/** Says that an answer is on its way, or why there is none. */
export function InquiryStatus({ inquiry, doing }: { inquiry: Inquiry<unknown>; doing: string }): ReactNode {
  const { status, fraction, failure } = inquiry;
  if (status === "failed")
    return (
      <p className="complaint" role="alert">
        {failure}
      </p>
    );
  if (status === "idle") return <p className="soft">Mend the errors first.</p>;
  return (
    status === "working" && (
      <p className="row soft inquiry">
        {doing}… <progress aria-label={doing} value={fraction || undefined} />
      </p>
    )
  );
}
