import { findNode } from "@warploom/graph";
import { ChevronRight, Search } from "lucide-react";
import { memo, type ReactNode, useMemo, useState } from "react";
import { aimAt } from "../canvas/targets.ts";
import { addAndFill, type Offer, offers } from "../editing/adding.tsx";
import { useAnalysis } from "../state/analysis.ts";
import { currentDocument } from "../state/document.ts";
import { useLanguage } from "../state/language.ts";
import { useView } from "../state/view.ts";
import { search } from "../ui/search.ts";

let inHand: Offer | undefined;

/** What is being dragged out of the palette. A drag's own data cannot be read before the drop. */
export function offerInHand(): Offer | undefined {
  return inHand;
}

const openAtFirst = ["Statements", "Control", "Position", "Arrays"];

export function Palette(): ReactNode {
  const [query, setQuery] = useState("");
  const [pointed, setPointed] = useState<Offer>();
  const [open, setOpen] = useState<readonly string[]>(openAtFirst);
  // The document's own names are on offer too, so the list follows them.
  useAnalysis(({ document }) => document);
  useView(({ trail }) => trail);
  const all = offers();
  const found = search(all, query);
  const categories = [...new Set(all.map(({ category }) => category))];
  const list = (items: readonly Offer[]): ReactNode =>
    items.map((offer) => <Item key={offer.id} offer={offer} onPoint={setPointed} />);

  return (
    <>
      <label className="palette-search">
        <Search />
        <input
          className="input"
          type="search"
          aria-label="Search nodes"
          placeholder="Search nodes"
          value={query}
          onChange={({ target }) => setQuery(target.value)}
          onKeyDown={(event) => {
            if (event.key !== "Enter" || !found[0]) return;
            event.preventDefault();
            event.currentTarget.blur();
            addAndFill(found[0]);
          }}
        />
      </label>
      <div className="scroll palette" onPointerLeave={() => setPointed(undefined)}>
        {query.trim() !== ""
          ? list(found)
          : categories.map((category) => {
              const isOpen = open.includes(category);
              return (
                <section key={category} data-category={category}>
                  <button
                    type="button"
                    className="palette-heading"
                    aria-expanded={isOpen}
                    onClick={() =>
                      setOpen(isOpen ? open.filter((other) => other !== category) : [...open, category])
                    }
                  >
                    <ChevronRight />
                    {category}
                  </button>
                  {isOpen && list(all.filter((offer) => offer.category === category))}
                </section>
              );
            })}
        {found.length === 0 && <p className="padded soft">No node matches.</p>}
      </div>
      <Help pointed={pointed} />
    </>
  );
}

const Item = memo(function Item({
  offer,
  onPoint,
}: {
  offer: Offer;
  onPoint: (offer: Offer) => void;
}): ReactNode {
  const symbol = offer.keywords?.find((word) => /^[^\w\s]+$/.test(word));
  return (
    <button
      type="button"
      className="palette-item"
      data-category={offer.category}
      draggable
      onDragStart={({ dataTransfer }) => {
        inHand = offer;
        dataTransfer.setData("application/x-warploom-node", offer.id);
        dataTransfer.effectAllowed = "copy";
      }}
      onDragEnd={() => {
        inHand = undefined;
        aimAt(undefined);
      }}
      onPointerEnter={() => onPoint(offer)}
      onFocus={() => onPoint(offer)}
      onClick={() => addAndFill(offer)}
    >
      <span className={`glyph ${offer.entry.role}`} />
      <span className="grow clip">{offer.title}</span>
      {symbol && (
        <span className="mono soft" aria-hidden>
          {symbol}
        </span>
      )}
    </button>
  );
});

/** Explains the palette's item under the pointer, or else the node that is pointed at or selected. */
function Help({ pointed }: { pointed: Offer | undefined }): ReactNode {
  const id = useView(({ hovered, selection }) => hovered[0] ?? [...selection][0]);
  const catalog = useLanguage((language) => language.catalog);
  const onCanvas = useMemo(
    () => catalog.get(findNode(currentDocument(), id ?? "")?.type ?? ""),
    [catalog, id],
  );
  const entry = pointed?.entry ?? onCanvas;
  return (
    <div className="palette-help" tabIndex={0} role="note" aria-label="Help on the node">
      {entry && (
        <p className="row">
          <b className="grow clip">{pointed?.title ?? entry.title}</b>
          <span className="chip">{entry.role}</span>
        </p>
      )}
      <p className="soft">
        {pointed?.detail ??
          entry?.help ??
          "Drag statements into the kernel's stack, and values onto the canvas beside it. Point at a node to read what it does."}
      </p>
    </div>
  );
}
