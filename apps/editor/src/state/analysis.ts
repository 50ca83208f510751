import { analyse, type Analysis, type GraphDocument, launchesOf } from "@warploom/graph";
import { create } from "zustand";
import { dataFacts, useFileFacts } from "./data.ts";
import { argumentsOf } from "./setup.ts";
import { currentDocument, sameMeaning, useDocument } from "./document.ts";
import { useLanguage } from "./language.ts";

interface AnalysisState extends Analysis {
  /** Means the same as the open document, though its layout may be older. */
  readonly document: GraphDocument;
}

/** Types a document with the arguments of its run set-up. */
export function analyseDocument(document: GraphDocument): Analysis {
  const { catalog, extensions } = useLanguage.getState();
  const launches = launchesOf(document.run.steps);
  const signatures = document.functions.map(({ name }) => {
    const launch = launches.find(({ kernel }) => kernel === name) ?? { kernel: name };
    return [name, argumentsOf(document, launch).map(({ data }) => dataFacts(document, data).type)] as const;
  });
  return analyse(document, { catalog, extensions, signatures: Object.fromEntries(signatures) });
}

function ofOpenDocument(): AnalysisState {
  const document = currentDocument();
  return { ...analyseDocument(document), document };
}

/** Changes with every edit that changes the meaning, and with no other. */
export const useAnalysis = create<AnalysisState>(ofOpenDocument);

const refresh = (): void => useAnalysis.setState(ofOpenDocument());

useDocument.subscribe(({ document }, before) => sameMeaning(document, before.document) || refresh());
useLanguage.subscribe(refresh);
useFileFacts.subscribe(refresh);
