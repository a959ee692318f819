import { part } from "./dom.ts";

/** One app may serve several dashboards, each under a prefix and with a token of its own. */
const KEY = `scel token ${location.pathname}`;

/** It is kept for this tab alone, and never stands in a URL. */
export function storedToken(): string | null {
  return sessionStorage.getItem(KEY);
}

/** Resolves once the user has given one. */
export function askForToken(complaint: string): Promise<void> {
  const [dialog, input] = [part("sign-in", HTMLDialogElement), part("token", HTMLInputElement)];
  part("token-fault", HTMLElement).textContent = complaint;
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      if (input.validity.valid) sessionStorage.setItem(KEY, input.value);
      input.value = "";
      resolve();
    };
  });
}
