import { expect, type Locator, type Page } from "@playwright/test";
import { readFile } from "node:fs/promises";

interface Point {
  readonly x: number;
  readonly y: number;
}

/** A point of an element, as fractions of its size. */
export async function pointOf(target: Locator, across = 0.5, down = 0.5): Promise<Point> {
  await target.waitFor();
  const { x, y, width, height } = (await target.boundingBox())!;
  return { x: x + width * across, y: y + height * down };
}

/** Works the editor as a person does, with the pointer and the keyboard. */
export class Editor {
  readonly page: Page;

  constructor(page: Page) {
    this.page = page;
  }

  async visit(url: string): Promise<void> {
    await this.page.goto(url);
    await expect(this.page.getByRole("status", { name: "Runner" })).toHaveText("Runner connected");
  }

  button(name: string | RegExp): Locator {
    return this.page.getByRole("button", { name, exact: true });
  }

  tab(name: string): Promise<void> {
    return this.page.getByRole("tab", { name: new RegExp(`^${name}\\s*\\d*$`) }).click();
  }

  /** Picks the best match in the search box that is open. */
  async pick(text: string): Promise<void> {
    const dialog = this.page.getByRole("dialog");
    await dialog.getByRole("combobox").fill(text);
    await expect(dialog.getByRole("option", { selected: true })).toContainText(text, { ignoreCase: true });
    await this.page.keyboard.press("Enter");
  }

  /** Runs a command from the command palette. */
  async command(title: string): Promise<void> {
    await this.page.keyboard.press("Control+k");
    await this.pick(title);
  }

  async type(label: string, text: string): Promise<void> {
    const input = this.page.getByLabel(label, { exact: true });
    await input.fill(text);
    await input.press("Enter");
  }

  /** Drops a file on an element, or on the canvas. */
  async dropFile(
    name: string,
    content: string | Uint8Array,
    target = this.page.locator(".canvas"),
  ): Promise<void> {
    const dataTransfer = await this.page.evaluateHandle(
      ([fileName, encoded]) => {
        const transfer = new DataTransfer();
        transfer.items.add(
          new File([Uint8Array.from(atob(encoded), (byte) => byte.charCodeAt(0))], fileName),
        );
        return transfer;
      },
      [name, Buffer.from(content).toString("base64")] as const,
    );
    await target.dispatchEvent("drop", { dataTransfer });
  }

  /** Opens one of the repository's examples. */
  async openExample(name: string): Promise<void> {
    const text = await readFile(new URL(`../examples/${name}.loom.json`, import.meta.url), "utf8");
    await this.openGraph(text);
  }

  async openGraph(text: string): Promise<void> {
    const { title, functions } = JSON.parse(text);
    await this.dropFile("dropped.loom.json", text);
    await expect(this.page.locator(".document-title b")).toHaveText(title ?? functions[0].name);
  }

  node(id: string): Locator {
    return this.page.locator(`[data-node="${id}"]`);
  }

  /** Where a node is held and clicked without opening a field. */
  grip(id: string): Locator {
    return this.node(id).locator(".title, .keyword, .output-type").first();
  }

  field(id: string, name: string): Locator {
    return this.node(id).locator(`[data-input="${name}"], [data-setting="${name}"]`);
  }

  input(id: string, name: string): Locator {
    return this.node(id).locator(`.port.target[data-handleid="${name}"]`);
  }

  output(id: string): Locator {
    return this.node(id).locator(".port.source");
  }

  get wires(): Locator {
    return this.page.locator(".wire");
  }

  async fill(id: string, name: string, text: string): Promise<void> {
    await this.field(id, name).click();
    await expect(this.field(id, name).getByRole("textbox")).toBeFocused();
    await this.page.keyboard.insertText(text);
    await this.page.keyboard.press("Enter");
  }

  /** Presses at one place and moves to another, without letting go. */
  async hold(from: Locator | Point, to: Locator | Point): Promise<void> {
    const [start, end] = await Promise.all(
      [from, to].map((place) => ("x" in place ? place : pointOf(place))),
    );
    await this.page.mouse.move(start!.x, start!.y);
    await this.page.mouse.down();
    await this.page.mouse.move(start!.x + 5, start!.y);
    await this.page.mouse.move(end!.x, end!.y, { steps: 3 });
    await this.page.mouse.move(end!.x, end!.y);
  }

  async drag(from: Locator | Point, to: Locator | Point): Promise<void> {
    await this.hold(from, to);
    await this.page.mouse.up();
  }

  async dragFromPalette(title: string, to: Locator | Point): Promise<void> {
    await this.page.getByRole("searchbox", { name: "Search nodes" }).fill(title);
    await this.drag(this.page.locator(".palette-item").first(), to);
  }

  /** Starts an empty kernel with these parameters, each as its type and its data. */
  async newKernel(parameters: Record<string, readonly [type: string, data: string]>): Promise<void> {
    await this.command("New kernel");
    await this.tab("Kernel");
    for (const [index, [name, [type]]] of Object.entries(parameters).entries()) {
      await this.button("Add a parameter").click();
      await this.type(`Name of parameter ${index + 1}`, name);
      await this.type(`Type of ${name}`, type);
    }
    await this.tab("Launch");
    for (const [name, [, data]] of Object.entries(parameters)) await this.type(`Data for ${name}`, data);
    await this.tab("Nodes");
  }

  /** Presses Run, and waits for the run to end. */
  async run(): Promise<void> {
    await this.button("Run").click();
    await expect(this.button("Stop")).toBeDisabled({ timeout: 120_000 });
  }

  /** Waits for the checker's findings on the graph as it stands. */
  async checked(): Promise<void> {
    await expect(this.page.getByRole("status", { name: "Checker" })).toHaveText(/^Checked/);
  }

  /** All of the code on show, of which the page draws only the lines in view. */
  async copiedCode(): Promise<string> {
    await this.button("Copy the code").click();
    return this.page.evaluate(() => navigator.clipboard.readText());
  }

  /** The cells in view of an output's table. */
  cells(array: string): Locator {
    return this.page.getByRole("table", { name: `Values of ${array}` }).getByRole("cell");
  }
}
