console.log(greet('world'));
