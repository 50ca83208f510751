import * as Dropdown from "@radix-ui/react-dropdown-menu";
import { Check, ChevronDown, Cpu } from "lucide-react";
import type { ReactNode } from "react";
import { useRunner } from "../runner/connection.ts";
import { chosenDevice } from "../runner/work.ts";
import { arrange, useWorkspace } from "../state/workspace.ts";
import { Button } from "../ui/Button.tsx";

/** Lists the devices that cannot be used too, each with the reason and the cure. */
export function DevicePicker(): ReactNode {
  const { devices, status } = useRunner();
  useWorkspace(({ device }) => device);
  const chosen = chosenDevice();
  return (
    <Dropdown.Root modal={false}>
      <Dropdown.Trigger asChild>
        <Button icon={Cpu} aria-label={`Device: ${chosen}`} disabled={status !== "connected"}>
          {chosen}
          <ChevronDown className="soft" />
        </Button>
      </Dropdown.Trigger>
      <Dropdown.Portal>
        <Dropdown.Content
          className="floating menu devices"
          align="end"
          sideOffset={4}
          collisionPadding={8}
          onCloseAutoFocus={(event) => event.preventDefault()}
        >
          {devices.length === 0 && <Dropdown.Item disabled>Looking for devices…</Dropdown.Item>}
          {devices.map((device) => (
            <Dropdown.Item
              key={device.id}
              disabled={!device.available}
              onSelect={() => arrange({ device: device.id })}
            >
              <Check visibility={device.id === chosen ? undefined : "hidden"} />
              <b className="mono">{device.id}</b>
              <span className="grow">
                {device.available ? device.name : "Not available"}
                <span className="soft small">{device.available ? device.details : device.reason}</span>
                {!device.available && device.install && <code className="soft">{device.install}</code>}
              </span>
            </Dropdown.Item>
          ))}
        </Dropdown.Content>
      </Dropdown.Portal>
    </Dropdown.Root>
  );
}
