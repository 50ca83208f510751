import * as Dropdown from "@radix-ui/react-dropdown-menu";
import { Fragment, type ReactElement, type ReactNode } from "react";

export interface MenuItem {
  readonly title: string;
  readonly keys?: string;
  readonly disabled?: boolean;
  readonly run: () => void;
}

interface MenuProps {
  /** Called on opening. A rule separates the groups. */
  readonly groups: () => readonly (readonly MenuItem[])[];
  /** The button that opens the menu. */
  readonly children: ReactElement;
  /** Makes it a menu that is open from the start. */
  readonly onClose?: () => void;
}

export function Menu({ groups, children, onClose }: MenuProps): ReactNode {
  return (
    <Dropdown.Root modal={false} open={onClose && true} onOpenChange={onClose}>
      <Dropdown.Trigger asChild>{children}</Dropdown.Trigger>
      <Dropdown.Portal>
        <Dropdown.Content
          className="floating menu"
          align="start"
          sideOffset={4}
          collisionPadding={8}
          // The keyboard goes back to the canvas, or stays in the dialog or field that an item has opened.
          onCloseAutoFocus={(event) => event.preventDefault()}
        >
          <Items groups={groups} />
        </Dropdown.Content>
      </Dropdown.Portal>
    </Dropdown.Root>
  );
}

function Items({ groups }: Pick<MenuProps, "groups">): ReactNode {
  const filled = groups().filter((items) => items.length > 0);
  return filled.map((items, index) => (
    <Fragment key={index}>
      {index > 0 && <Dropdown.Separator />}
      {items.map(({ title, keys, disabled, run }) => (
        <Dropdown.Item key={title} disabled={disabled} onSelect={() => setTimeout(run)}>
          <span className="grow">{title}</span>
          {keys && <kbd>{keys}</kbd>}
        </Dropdown.Item>
      ))}
    </Fragment>
  ));
}
