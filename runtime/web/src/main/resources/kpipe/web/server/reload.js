// Added to each page by kpipe's development server.
(() => {
  const shown = LOADED_STATE;

  // Returns null for a sheet of another site.
  function withVersion(href, base, version) {
    const url = new URL(href, base);
    url.searchParams.set('kpipe', version);
    return url.origin === location.origin ? url.href : null;
  }

  function swapImports(sheet, version) {
    [...sheet?.cssRules ?? []].forEach((rule, index) => {
      const url = rule instanceof CSSImportRule && withVersion(rule.href, sheet.href ?? document.baseURI, version);
      if (!url) return;
      const fresh = rule.cssText.replace(/url\("(\\.|[^"])*"\)/, () => `url(${JSON.stringify(url)})`);
      sheet.insertRule(fresh, index);
      sheet.deleteRule(index + 1);
    });
  }

  // The old sheet stays until the new one has loaded, so the page never shows bare.
  function swapSheets(version) {
    for (const old of document.querySelectorAll('link[rel~=stylesheet][href]:not([data-kpipe-old])')) {
      const url = withVersion(old.href, document.baseURI, version);
      if (!url) continue;
      const fresh = old.cloneNode();
      fresh.removeAttribute('integrity');
      fresh.href = url;
      fresh.onload = fresh.onerror = () => old.remove();
      old.dataset.kpipeOld = '';
      old.after(fresh);
    }
    for (const style of document.querySelectorAll('style')) swapImports(style.sheet, version);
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
    events = new EventSource(location.origin + '/__kpipe/events');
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
