const MAX_GROUP = 100;

/**
 * Lets concurrent calls share one run. A call that finds nothing running starts at once, so an idle service adds no
 * delay; those that arrive meanwhile form the next group. Every caller gets its group's result.
 */
export function coalesce<Input, Result>(run: (inputs: Input[]) => Promise<Result>): (input: Input) => Promise<Result> {
  let last: Promise<unknown> = Promise.resolve();
  let open: { inputs: Input[]; result: Promise<Result> } | undefined;

  return (input) => {
    if (!open || open.inputs.length === MAX_GROUP) {
      const inputs: Input[] = [];
      const result = last.then(() => {
        if (open?.inputs === inputs) open = undefined;
        return run(inputs);
      });
      open = { inputs, result };
      last = result.catch(() => {});
    }
    open.inputs.push(input);
    return open.result;
  };
}
