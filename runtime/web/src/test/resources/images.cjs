// node images.cjs make FOLDER            writes an image of each kind
// node images.cjs compare FROM TO WIDTH  prints how far each image in TO is from what sharp makes of the one in FROM
// node images.cjs table FILE             writes the colours that sharp gives CMYK without a profile, for CmykTable
const fs = require('fs');
const zlib = require('zlib');
const sharp = require('sharp');

const [WIDTH, HEIGHT] = [150, 100];

// Waves, a step and a ramp, from 0 to 1.
const level = (x, y, channel) => [
  0.5 + 0.45 * Math.sin(x / 9 + y / 23),
  x > 60 ? 0.8 : 0.25,
  y / HEIGHT,
  x < 30 ? 0 : Math.min(1, (x - 30) / 60),
][channel];

function chunk(name, data) {
  const body = Buffer.concat([Buffer.from(name), Buffer.from(data)]);
  const whole = Buffer.alloc(body.length + 8);
  whole.writeUInt32BE(body.length - 4);
  body.copy(whole, 4);
  whole.writeUInt32BE(zlib.crc32(body), body.length + 4);
  return whole;
}

const ADAM7 = [[0, 0, 8, 8], [4, 0, 8, 8], [0, 4, 4, 8], [2, 0, 4, 4], [0, 2, 2, 4], [1, 0, 2, 2], [0, 1, 1, 2]];

function png(type, depth, { transparent, interlaced, extra = [] } = {}) {
  const most = 2 ** depth - 1;
  const channels = { 0: [0], 2: [0, 1, 2], 3: [0], 4: [0, 3], 6: [0, 1, 2, 3] }[type];
  const rows = [];
  for (const [left, top, across, down] of interlaced ? ADAM7 : [[0, 0, 1, 1]]) {
    for (let y = top; y < HEIGHT; y += down) {
      let bits = '00000000';
      for (let x = left; x < WIDTH; x += across) {
        for (const channel of channels) {
          const sample = transparent && x < 30 ? 1 : Math.round(level(x, y, channel) * most);
          bits += sample.toString(2).padStart(depth, '0');
        }
      }
      rows.push(Buffer.from(bits.match(/.{1,8}/g).map((byte) => parseInt(byte.padEnd(8, '0'), 2))));
    }
  }
  const indexes = [...Array(Math.min(most + 1, 256)).keys()];
  const palette = indexes.flatMap((i) => [255 - (i * 200) / most, (i * 255) / most, 90]);
  const alpha = type === 3 ? [200, 0] : channels.flatMap(() => [0, 1]);
  return Buffer.concat([
    Buffer.from('89504e470d0a1a0a', 'hex'),
    chunk('IHDR', [0, 0, 0, WIDTH, 0, 0, 0, HEIGHT, depth, type, 0, 0, interlaced ? 1 : 0]),
    ...extra,
    ...(type === 3 ? [chunk('PLTE', palette)] : []),
    ...(transparent ? [chunk('tRNS', alpha)] : []),
    chunk('IDAT', zlib.deflateSync(Buffer.concat(rows))),
    chunk('IEND', []),
  ]);
}

async function make(folder) {
  fs.mkdirSync(folder, { recursive: true });
  const save = async (name, image) => fs.writeFileSync(`${folder}/${name}`, image.toBuffer ? await image.toBuffer() : image);
  for (const [type, depths] of [[0, [1, 2, 4, 8, 16]], [2, [8, 16]], [3, [1, 2, 4, 8]], [4, [8, 16]], [6, [8, 16]]]) {
    for (const depth of depths) {
      await save(`type${type}-depth${depth}.png`, png(type, depth));
      await save(`type${type}-depth${depth}-interlaced.png`, png(type, depth, { interlaced: true }));
      if (type < 4) await save(`type${type}-depth${depth}-transparent.png`, png(type, depth, { transparent: true }));
    }
  }
  await save('gamma.png', png(2, 8, { extra: [chunk('gAMA', [0, 1, 0x86, 0xa0])] }));
  const photo = () => sharp(png(2, 8));
  const jpeg = { quality: 98 };
  const profiles = { p3: (await sharp(await photo().withIccProfile('p3').png().toBuffer()).metadata()).icc };
  for (const name of ['linear', 'grey']) profiles[name] = fs.readFileSync(`${name}.icc`);
  for (const [name, profile] of Object.entries(profiles)) {
    const extra = [chunk('iCCP', Buffer.concat([Buffer.from('p\0\0'), zlib.deflateSync(profile)]))];
    for (const type of name === 'grey' ? [0, 4] : [2, 3, 6]) await save(`${name}-type${type}.png`, png(type, 8, { extra }));
  }
  await save('plain.jpg', photo().jpeg(jpeg));
  await save('progressive.jpg', photo().jpeg({ ...jpeg, progressive: true, chromaSubsampling: '4:4:4' }));
  await save('grey.jpg', photo().toColourspace('b-w').jpeg(jpeg));
  await save('p3.jpg', photo().withIccProfile('p3').jpeg(jpeg));
  await save('cmyk.jpg', photo().toColourspace('cmyk').jpeg(jpeg));
  await save('cmyk-profile.jpg', photo().toColourspace('cmyk').withIccProfile('cmyk').jpeg(jpeg));
  // With Adobe's transform set to 2, the same samples are luma, chroma and black.
  const ycck = await photo().toColourspace('cmyk').jpeg(jpeg).toBuffer();
  ycck[ycck.indexOf('Adobe') + 11] = 2;
  await save('ycck.jpg', ycck);
  for (let orientation = 2; orientation <= 8; orientation++) {
    await save(`turned${orientation}.jpg`, photo().withMetadata({ orientation }).jpeg(jpeg));
  }
  await save('turned6.png', photo().withMetadata({ orientation: 6 }).png());
}

async function compare(from, to, width) {
  const pixels = (image) => image.ensureAlpha().toColourspace('srgb').raw().toBuffer({ resolveWithObject: true });
  for (const name of fs.readdirSync(from)) {
    // Left to itself, sharp decodes a JPEG at a fraction of its size, which shifts so small an image by part of a pixel.
    const upright = sharp(`${from}/${name}`).rotate();
    const resized = (name.endsWith('png') ? upright : sharp(await upright.png().toBuffer())).resize(+width);
    const theirs = await pixels(sharp(await (name.endsWith('png') ? resized.png() : resized.jpeg({ quality: 100 })).toBuffer()));
    const ours = await pixels(sharp(`${to}/${name}`));
    // Colours count by their alpha, since what is transparent has none.
    const seen = ({ data }, i) => (i % 4 === 3 ? data[i] : (data[i] * data[i | 3]) / 255);
    const errors = [...theirs.data.keys()].map((i) => Math.abs(seen(ours, i) - seen(theirs, i))).sort((a, b) => a - b);
    const sameSize = ours.info.width === theirs.info.width && ours.info.height === theirs.info.height;
    const mean = errors.reduce((sum, each) => sum + each) / errors.length;
    console.log(name, sameSize, mean.toFixed(2), errors[Math.floor(errors.length * 0.99)].toFixed(0));
  }
}

// Each ink at 16 levels, in a TIFF file, since sharp takes raw pixels only as RGB.
async function table(file) {
  const side = 256;
  const inks = Buffer.alloc(side * side * 4).map((_, i) => (((i >> 2) >> (12 - 4 * (i % 4))) & 15) * 17);
  const header = [[256, side], [257, side], [258, 8], [259, 1], [262, 5], [273, 256], [277, 4], [278, side], [279, inks.length]];
  const tiff = Buffer.alloc(256);
  tiff.write('II*\0\x08\0\0\0', 'latin1');
  tiff.writeUInt16LE(header.length, 8);
  header.forEach(([tag, value], i) => [tag | (4 << 16), 1, value].forEach((n, j) => tiff.writeUInt32LE(n, 10 + i * 12 + j * 4)));
  fs.writeFileSync(file, await sharp(Buffer.concat([tiff, inks])).toColourspace('srgb').raw().toBuffer());
}

({ make, compare, table })[process.argv[2]](...process.argv.slice(3));
