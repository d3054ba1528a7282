const last = (list) => list?.[list.length - 1];
