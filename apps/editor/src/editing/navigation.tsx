/** Getting around the graph, and wiring it, without a pointer. */
import {
  consumers,
  type GraphDocument,
  type GraphFunction,
  type Id,
  own,
  type Point,
  portsOf,
  previewOf,
  settingOf,
  wiresOf,
} from "@warploom/graph";
import { bringIntoView, revealNodes } from "../canvas/camera.ts";
import { boxOf, useScene } from "../canvas/scene.ts";
import { whyNot } from "../canvas/wiring.ts";
import { currentDocument, edit } from "../state/document.ts";
import { currentCatalog } from "../state/language.ts";
import { closeOverlay, currentFunction, openOverlay, select, selectedNodes } from "../state/view.ts";
import { Picker, type PickerItem } from "../ui/Picker.tsx";
import { searchToJoin, wired } from "./adding.tsx";
import { selectedOutput } from "./selection.ts";

/** Up and down go through the statements, or to the nearest value. Left and right follow wires where there are any. */
export function moveSelection(direction: Point): void {
  const fn = currentFunction();
  const { boxes } = useScene.getState().geometry;
  const id = selectedNodes().at(-1) ?? "";
  const [from, node] = [boxOf(id), own(fn.nodes, id)];
  let next = [...boxes.keys()][0];
  if (from && node) {
    const isStatement = from.role === "statement";
    const nearest = [...boxes]
      .filter(([, box]) => direction.y === 0 || (box.role === "statement") === isStatement)
      .filter(([, box]) => direction.x === 0 || !isStatement || box.role !== "statement")
      .map(([other, box]) => {
        const [across, down] = [box.x - from.x, box.y - from.y];
        const aside = direction.x === 0 ? (isStatement ? 0 : across) : down;
        const ahead = across * direction.x + down * direction.y;
        return { other, ahead, cost: ahead + 2 * Math.abs(aside) };
      })
      .filter(({ ahead }) => ahead > 0)
      .sort((a, b) => a.cost - b.cost);
    const linked =
      direction.x < 0
        ? wiresOf(node)[0]?.[1].from
        : direction.x > 0
          ? consumers(fn).get(id)?.[0]?.node
          : undefined;
    next = linked !== undefined && boxes.has(linked) ? linked : nearest[0]?.other;
  }
  if (next === undefined) return;
  select([next]);
  bringIntoView([next]);
}

/** A node's title, and what it holds as one line. */
function describeNode(document: GraphDocument, fn: GraphFunction, id: Id): { title: string; detail: string } {
  const node = own(fn.nodes, id);
  if (!node) return { title: fn.name, detail: "" };
  const catalog = currentCatalog();
  const { settings, inputs } = portsOf(document, node, catalog);
  const parts = [
    ...settings
      .filter(({ name }) => own(node.settings, name) !== undefined)
      .map((spec) => String(settingOf(node, spec))),
    ...inputs.map(({ name }) => previewOf(document, { node: id, input: name }, catalog)),
    node.note,
  ];
  return { title: catalog.get(node.type)?.title ?? node.type, detail: parts.filter(Boolean).join(" · ") };
}

export function findNodes(): void {
  const document = currentDocument();
  const items = document.functions.flatMap((fn) =>
    Object.keys(fn.nodes).map((id) => ({
      id,
      ...describeNode(document, fn, id),
      keywords: [id],
      tag: fn.name,
      run: () => revealNodes([id]),
    })),
  );
  openOverlay(<Picker title="Find a node" items={items} onClose={closeOverlay} />);
}

/** Offers the inputs that the selected output can be wired to, the empty ones first. */
export function wireSelection(): void {
  const wire = selectedOutput();
  if (!wire) return;
  const document = currentDocument();
  const fn = currentFunction();
  const inputs = Object.entries(fn.nodes).flatMap(([id, node]) =>
    portsOf(document, node, currentCatalog()).inputs.map(({ name }) => ({
      node: id,
      input: name,
      taken: own(node.inputs, name) !== undefined,
    })),
  );
  const items = inputs
    .filter((to) => whyNot(wire, to) === undefined)
    .sort((a, b) => Number(a.taken) - Number(b.taken))
    .map(({ taken, ...to }): PickerItem => {
      const { title, detail } = describeNode(document, fn, to.node);
      return {
        id: `${to.node} ${to.input}`,
        title: `${title}: ${to.input}`,
        detail,
        tag: taken ? undefined : "empty",
        run: () => edit((current) => wired(current, wire, to)) && select([to.node]),
      };
    });
  const fresh = { id: "new", title: "A new node…", run: () => searchToJoin(wire) };
  openOverlay(<Picker title="Wire to" items={[fresh, ...items]} onClose={closeOverlay} />);
}
