import * as RadixTabs from "@radix-ui/react-tabs";
import type { LucideIcon } from "lucide-react";
import type { ReactNode } from "react";

export function Section(props: { title: string; actions?: ReactNode; children: ReactNode }): ReactNode {
  return (
    <section className="section">
      <header>
        <h2 className="caption grow">{props.title}</h2>
        {props.actions}
      </header>
      {props.children}
    </section>
  );
}

export function Empty({ icon: Icon, children }: { icon: LucideIcon; children: ReactNode }): ReactNode {
  return (
    <div className="empty">
      <Icon />
      {children}
    </div>
  );
}

interface TabsProps<T extends string> {
  readonly label: string;
  readonly tabs: readonly { readonly id: T; readonly title: ReactNode }[];
  readonly value: T;
  readonly onChange: (id: T) => void;
  readonly actions?: ReactNode;
  readonly dense?: boolean;
  /** What the chosen tab shows. */
  readonly children: ReactNode;
}

export function Tabs<T extends string>(props: TabsProps<T>): ReactNode {
  const { label, tabs, value, onChange, actions, dense, children } = props;
  return (
    <RadixTabs.Root className="fill" value={value} onValueChange={(id) => onChange(id as T)}>
      <div className="toolbar">
        <RadixTabs.List className={dense ? "tabs dense" : "tabs grow"} aria-label={label}>
          {tabs.map(({ id, title }) => (
            <RadixTabs.Trigger key={id} value={id} className="tab">
              {title}
            </RadixTabs.Trigger>
          ))}
        </RadixTabs.List>
        {actions}
      </div>
      <RadixTabs.Content className="fill" value={value} tabIndex={-1}>
        {children}
      </RadixTabs.Content>
    </RadixTabs.Root>
  );
}
