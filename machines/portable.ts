import type {
  EventObject,
  MachineContext,
  MetaObject,
  NonReducibleUnknown,
  ParameterizedObject,
  StateMachine,
  StateSchema,
  StateValue,
} from "xstate";

export type Machine<
  Context extends MachineContext,
  Event extends EventObject,
  Action extends ParameterizedObject,
  Guard extends ParameterizedObject,
  Value extends StateValue,
  Input,
  Schema extends StateSchema,
> = StateMachine<
  Context,
  Event,
  Record<never, never>,
  never,
  Action,
  Guard,
  never,
  Value,
  string,
  Input,
  NonReducibleUnknown,
  EventObject,
  MetaObject,
  Schema
>;

/**
 * Gives a machine a type that every XState in the peer range can read. An inferred one is written into the
 * declarations with all the type arguments of the newest.
 */
export const portable = <
  Context extends MachineContext,
  Event extends EventObject,
  Action extends ParameterizedObject,
  Guard extends ParameterizedObject,
  Value extends StateValue,
  Input,
  Schema extends StateSchema,
>(
  machine: Machine<Context, Event, Action, Guard, Value, Input, Schema>,
): Machine<Context, Event, Action, Guard, Value, Input, Schema> => machine;
