/** Prints the failure with the stack of its cause, which leads into the user's code. */
export function printFailure({ message, cause }: Error): void {
  console.error(cause instanceof Error && cause.stack !== undefined ? `${message}\n${cause.stack}` : message);
}
