// Added to each page by kpipe's development server.
(() => {
  const shown = LOADED_STATE;

  // The old sheet stays until the new one has loaded, so the page never shows bare.
  function swapSheets(version) {
    for (const old of document.querySelectorAll('link[rel~=stylesheet]:not([data-kpipe-old])')) {
      const url = new URL(old.href);
      if (url.origin !== location.origin) continue;
      url.searchParams.set('kpipe', version);
      const fresh = old.cloneNode();
      fresh.href = url;
      fresh.onload = fresh.onerror = () => old.remove();
      old.dataset.kpipeOld = '';
      old.after(fresh);
    }
  }

  function showError(text) {
    document.getElementById('kpipe-error')?.remove();
    if (!text) return;
    const box = document.createElement('pre');
    box.id = 'kpipe-error';
    box.textContent = text;
    box.style.cssText = 'position:fixed;inset:0;z-index:2147483647;margin:0;padding:2em;overflow:auto;' +
      'background:#201014;color:#ffd7d7;font:14px/1.5 monospace;white-space:pre-wrap';
    document.documentElement.append(box);
  }

  let events;
  function listen() {
    events?.close();
    // A browser allows one server only six connections, so tabs in the background give theirs up.
    if (document.hidden) return;
    events = new EventSource('/__kpipe/events');
    events.onmessage = ({ data }) => {
      const now = JSON.parse(data);
      if (now.pages !== shown.pages) return location.reload();
      if (now.sheets !== shown.sheets) swapSheets(shown.sheets = now.sheets);
      showError(now.error);
    };
  }
  document.addEventListener('visibilitychange', listen);
  listen();
})();
