import * as RadixDialog from "@radix-ui/react-dialog";
import { Command } from "cmdk";
import { type ReactNode, useState } from "react";
import { clamp } from "./numbers.ts";
import { search, type Searchable } from "./search.ts";

export interface PickerItem extends Searchable {
  readonly id: string;
  readonly tag?: string;
  readonly run: () => void;
}

interface PickerProps {
  readonly title: string;
  readonly items: readonly PickerItem[];
  /** Items made from what was typed. They follow those that match it, unless it looks like code. */
  readonly itemsFrom?: (query: string) => readonly PickerItem[];
  readonly near?: { readonly x: number; readonly y: number };
  readonly onClose: () => void;
}

const size = { width: 460, height: 350 };
const mostShown = 60;

/** A search box over a list, for commands, nodes and files alike. */
export function Picker({ title, items, itemsFrom, near, onClose }: PickerProps): ReactNode {
  const [query, setQuery] = useState("");
  const [found, made] = [search(items, query).slice(0, mostShown), itemsFrom?.(query.trim()) ?? []];
  const isCode = /\w.*[^\w\s.]|[^\w\s.].*\w|^[\d.]+$/.test(query) && !found[0]?.title.startsWith(query);
  const shown = isCode ? [...made, ...found] : [...found, ...made];
  const { x, y } = near ?? { x: (innerWidth - size.width) / 2, y: 80 };
  const place = {
    left: clamp(x, 8, innerWidth - size.width - 8),
    top: clamp(y, 8, innerHeight - size.height - 8),
  };
  return (
    <RadixDialog.Root open onOpenChange={onClose}>
      <RadixDialog.Portal>
        <RadixDialog.Content
          className="floating picker"
          style={place}
          aria-describedby={undefined}
          onCloseAutoFocus={(event) => event.preventDefault()}
        >
          <RadixDialog.Title className="unseen">{title}</RadixDialog.Title>
          <Command label={title} shouldFilter={false} vimBindings={false} loop>
            <Command.Input placeholder={`${title}…`} value={query} onValueChange={setQuery} />
            <Command.List key={query}>
              {shown.map((item) => (
                <Command.Item
                  key={item.id}
                  value={item.id}
                  onSelect={() => {
                    onClose();
                    item.run();
                  }}
                >
                  <span className="clip">{item.title}</span>
                  <span className="grow clip soft">{item.detail}</span>
                  {item.tag && <kbd>{item.tag}</kbd>}
                </Command.Item>
              ))}
            </Command.List>
            {shown.length === 0 && <p className="padded soft">Nothing matches.</p>}
          </Command>
        </RadixDialog.Content>
      </RadixDialog.Portal>
    </RadixDialog.Root>
  );
}
