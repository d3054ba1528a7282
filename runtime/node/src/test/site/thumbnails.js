const { Transform } = require('stream');
const sharp = require('sharp');

module.exports = (width) =>
  new Transform({
    objectMode: true,
    transform(file, _encoding, done) {
      file.extname = '.webp';
      sharp(file.contents).resize(width).webp().toBuffer((error, contents) => done(error, Object.assign(file, { contents })));
    },
  });
