// An error loses its class when it crosses to another thread or machine, so it travels as data.
import { InputError } from "./errors.js";

export type Outcome<Value> =
  { value: Value } | { error: { isInput: boolean; message: string; stack?: string } };

export async function toOutcome<Value>(work: () => Value | Promise<Value>): Promise<Outcome<Value>> {
  try {
    return { value: await work() };
  } catch (thrown) {
    const { message, stack } = thrown instanceof Error ? thrown : new Error(String(thrown));
    return { error: { isInput: thrown instanceof InputError, message, stack } };
  }
}

export function fromOutcome<Value>(outcome: Outcome<Value>): Value {
  if ("value" in outcome) return outcome.value;
  const { isInput, message, stack } = outcome.error;
  throw Object.assign(isInput ? new InputError(message) : new Error(message), { stack });
}
