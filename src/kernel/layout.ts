// The memory layout, in bytes, shared by the kernel and its TypeScript host: this file is valid in both languages.
//
// A patch numbers its own cells first, then the ring of other patches' cells that touch them (together, the "near"
// cells, which it reconstructs), then a second ring whose values those reconstructions read.
// Side k of a cell is opposite its corner k, and has the number 4 * cell + k.

export const MAX_PATCH_CELLS = 16384;
export const MAX_CLASS = 8;
/** The class of dry cells that no water can reach in this macro step, and of the edges that they close. */
export const IDLE = 15;
export const CLASS_SLOTS = 16;
/** Less water than this stays where it is, so that powers of the depth never underflow. */
export const DRY_DEPTH = 1e-30;

/** A block of any memory is named by one integer: the memory's number, then the block's first page. */
export const PAGE_BITS = 10;
export const ARENA_SHIFT = 31 - PAGE_BITS;

// Patch header: counts (i32).
export const OWN_COUNT = 0;
export const NEAR_COUNT = 4;
export const TOTAL_COUNT = 8;
export const LEAF_COUNT = 12;
export const EDGE_COUNT = 16;
/** The fastest class of any cell on the outline. */
export const BOUNDARY_CLASS = 20;
export const BOUNDARY_COUNT = 24;
export const SECTION_COUNT = 28;
export const SOURCE_COUNT = 32;
export const GAUGE_COUNT = 36;
// Patch header: addresses of arrays (i32).
export const SHAPES = 40;
export const BODIES = 44;
export const DETAILS = 48;
export const STATES = 52;
export const SAVED = 56;
export const PEAKS = 60;
export const GHOSTS = 64;
export const LEAVES = 68;
export const BOUNDARIES = 72;
export const SECTIONS = 76;
export const SOURCES = 80;
export const GAUGES = 84;
export const VALUE_LIST = 88;
export const SLOPE_LIST = 92;
export const EDGE_LIST = 96;
export const UPDATE_LIST = 100;
export const MIRRORS = 104;
// Patch header: status (i32).
export const BLOCK_BYTES = 108;
export const AWAKE = 112;
export const SCHEDULED = 116;
export const KEYS_CHANGED_AT = 120;
export const HAS_FAR_GHOSTS = 124;
export const POSITION = 128;
/** The patches that own this one's near ghosts: a count, and an address of (patch, shared edges) pairs. */
export const CONTACT_COUNT = 132;
export const CONTACTS = 136;
export const IS_STALE = 140;
/** The part that advances it, for each slowest active class; the last is for stages of all classes (u16). */
export const PARTS = 144;
/**
 * The address of a byte for each own cell. Its last bit is set if the cell's speed changed in the latest macro step, or
 * it is too new to tell. The others hold the greatest depth that it has had.
 */
export const SURGES = 164;
export const CORNERS = 168;
/** The address of each cell's number among the ground records, from 1; 0 for a plane with straight sides (u16). */
export const GROUND_NUMBERS = 172;
/** The address of the records, or 0 if no cell can have one. Record 0 is blank. */
export const GROUNDS = 176;
/** The ghosts' records begin with this one; 0 once they have been fetched. */
export const FIRST_GHOST_GROUND = 180;
/** The address and number of the fixtures of walls, culverts and the like. */
export const STRUCTURES = 184;
export const STRUCTURE_COUNT = 188;
// Patch header: for each class, where the entries end that a stage needs when that class is its slowest (i32).
export const VALUE_ENDS = 192;
export const SLOPE_ENDS = VALUE_ENDS + 4 * CLASS_SLOTS;
export const EDGE_ENDS = SLOPE_ENDS + 4 * CLASS_SLOTS;
/** Sides that face an idle cell, counted from the far end of the edge list. */
export const CLOSED_ENDS = EDGE_ENDS + 4 * CLASS_SLOTS;
/** Two ends a class: of its cells that touch a faster class, then of the rest. */
export const UPDATE_ENDS = CLOSED_ENDS + 4 * CLASS_SLOTS;
export const HEADER_BYTES = UPDATE_ENDS + 8 * CLASS_SLOTS;

// Shape: what the reconstruction reads, for near cells.
/** Outward normal times length, x and y for each side (f64). */
export const NORMALS = 0;
export const EDGE_BEDS = 48;
export const AREA = 72;
/** Turn the three neighbours' differences into increments at the midpoints of sides 0 and 1 (f32, by neighbour). */
export const WEIGHTS = 80;
/** The cell across each side, or the cell itself at a boundary (u16). */
export const NEIGHBOURS = 104;
/** The neighbours' side numbers, two bits each; OUTSIDE at a boundary (u16). */
export const FACING = 110;
export const OUTSIDE = 3;
/** Set in FACING for a cell that is only a piece of its leaf. */
export const IS_CLOSURE = 64;
/** Set in FACING, shifted by the side's number, for a side on a wall. */
export const IS_WALL = 128;
/** The top bits of FACING hold the limiter's leeway: the first bits after the point of a number from 1 to 2. */
export const LEEWAY_BITS = 6;
export const SHAPE_BYTES = 112;

// Body: what every stage reads, for all cells.
export const MEAN_BED = 0;
export const INVERSE_AREA = 8;
/** The least mean depth that covers the cell and its sides (f32). */
export const FLOOD_DEPTH = 16;
/** g n^2 (f32). */
export const FRICTION = 20;
/** Signal speed, averaged over the perimeter (f32). */
export const SPEED = 24;
export const EDGE_CLASSES = 28;
export const CLASS = 31;
export const BODY_BYTES = 32;

// Detail: what only shores and planning read, for all cells.
/** Bed at corners 0 and 1, above the mean of the three (f64). */
export const RISES = 0;
export const INRADIUS = 16;
/** The value being spread over the mesh (i32). */
export const KEY = 20;
export const DETAIL_BYTES = 24;

/** For all cells: x from the centroid to each corner, then y (f32). */
export const CORNER_YS = 12;
export const CORNERS_BYTES = 24;

// Ground record: the tables of a cell that is no plane, or has a side that is not straight.
export const KNOTS = 9;
/** The mean bed, and the lowest above that (f64). */
export const GROUND_MEAN = 0;
export const GROUND_LOW = 8;
/** At each knot, the mean depth and the level above GROUND_LOW (f32). The depth is quadratic in the level between them. */
export const KNOT_DEPTHS = 16;
export const KNOT_HEIGHTS = KNOT_DEPTHS + 4 * KNOTS;
/** Four bytes a knot: */
export const KNOT_SHAPES = KNOT_HEIGHTS + 4 * KNOTS;
/** the wet centroid's x and y in CENTRE_UNITs, plus 128; the root of the share of friction that acts, in 128ths; */
export const KNOT_CENTRE = 0;
export const KNOT_FRICTION = 2;
/** and the wet area over its mean up to the next knot, in 255ths. */
export const KNOT_OPENING = 3;
export const CENTRE_UNIT = 124;
/** The mean of n^2, where that varies (f32). */
export const GROUND_ROUGHNESS = 128;
/** 0 if only the sides have tables. */
export const HAS_TABLE = 132;
/** The greatest share, in 255ths, in which the water may be a sheet. */
export const SMOOTHNESS = 133;
export const SIDE_TABLES = 136;
export const SIDE_TABLE_BYTES = 40;
export const GROUND_BYTES = SIDE_TABLES + 3 * SIDE_TABLE_BYTES;
// A side's table, with knots at (k / 8)^2 of its relief.
/** Its lowest point below its mean, 64 over its relief (0 if it is straight), and its mean above its ends' (f32). */
export const SIDE_DROP = 0;
export const SIDE_SCALE = 4;
export const SIDE_BULGE = 8;
/** Three bytes a knot: mean depth over greatest in FULL_SIDE parts, then the wet middle in 254ths of the side, plus 128. */
export const SIDE_KNOTS = 12;
export const FULL_SIDE = 32768;
/** 1 if a crest has raised it. */
export const SIDE_IS_RAISED = 39;

// State, for own cells. A stage never writes what the same stage reads in other patches, so one barrier is enough.
export const DEPTH = 0;
/** The running balance: depth at the start of the step plus all fluxes since. Each stage writes its own copy. */
export const BALANCE_AFTER_SECOND = 8;
export const MOMENTUM = 16;
/** Added to DEPTH or MOMENTUM: the first stage's prediction for the end of the step. */
export const PREDICTED = 32;
export const BALANCE_AFTER_FIRST = 40;
export const BALANCE_MOMENTUM = 64;
export const STATE_BYTES = 80;
/** Between macro steps the prediction's place holds the cell's share of the residual at each corner, then its error. */
export const RESIDUAL_SHARES = PREDICTED;
export const ERROR = 56;
/** A bit for each side that the wave in the cell, if it has a direction, does not run toward (i32). */
export const REAR_SIDES = BALANCE_MOMENTUM;

/** Depth and momentum at the start of the macro step (f64). */
export const SAVED_BYTES = 24;

// Peaks within the macro step (f32).
export const PEAK_DEPTH = 0;
export const PEAK_SPEED_SQUARED = 4;
export const PEAK_MOMENTUM_SQUARED = 8;
export const WET_TIME = 12;
export const PEAK_BYTES = 16;

// Ghost: where another patch's cell lives (i32).
/** Address of its state, or of a mirror of it when the owner is in another memory. */
export const GHOST_STATE = 0;
export const GHOST_PATCH = 4;
export const GHOST_CELL = 8;
/** 4 * leaf + piece. */
export const GHOST_PIECE = 12;
export const GHOST_BYTES = 16;

// Fixture: a boundary side, a side on a section, a source's cell or a gauge's cell.
export const FIXTURE_PLACE = 0;
export const FIXTURE_INDEX = 4;
export const FIXTURE_VALUES = 8;
export const FIXTURE_BYTES = 64;

// An entry of the value list.
export const ENTRY_STATE = 0;
export const ENTRY_CELL = 4;
export const ENTRY_CLASS = 6;
export const ENTRY_SLOPE_CLASS = 7;
export const ENTRY_BYTES = 8;

// Each thread's workspace, which stays in cache while it goes from patch to patch.
export const GRAVITY = 0;
/** Water thinner than this has its speed bounded and cannot force a macro step to be retaken. */
export const FILM_DEPTH = 8;
export const FILM_SPEED = 16;
export const WET_DEPTH = 24;
/** 1 to watch the paper's Courant number, of the single worst side, in place of the sum over the sides. */
export const WATCH_SIDES = 32;
/** The largest Courant number seen since the host cleared it. */
export const COURANT = 40;
export const DEEPEST_WATER = 48;
export const ROOT_OF_GRAVITY = 56;
/** The least error at which a wave's direction is trusted. */
export const CLEAR_ERROR = 64;
export const SPARE = 72;
/** The highest that any water could have climbed so far. No partly flooded cell runs faster than the fall from there. */
export const HEAD = 80;
/** The strength that a wave loses for each metre that it climbs. */
export const CLIMB_COST = 88;
/** Values returned to the host (f64). */
export const RESULTS = 128;
/** Among them, what `probe` reports: level, u and v; the tilt; the three gradients; and the limiter's range of level. */
export const PROBED_VALUES = 0;
export const PROBED_TILT = 3;
export const PROBED_GRADIENTS = 4;
/** What the level's slope adds between the centroid and that of the wet part. */
export const PROBED_LIFT = 10;
export const PROBED_FALL = 11;
export const PROBED_RISE = 12;
export const REPORTED_WIDTH = 15;
export const CLASS_TABLE = 256;
/** Cells' rates, by their place within an octave; each counts for its octave's power of two (f64). */
export const RATE_CENSUS = CLASS_TABLE + 64 * CLASS_SLOTS;
export const CENSUS_BITS = 6;
export const CELL_QUEUE = RATE_CENSUS + (8 << CENSUS_BITS);
export const CELL_MARKS = CELL_QUEUE + 2 * MAX_PATCH_CELLS;
export const SHORE_LIST = CELL_MARKS + 2 * MAX_PATCH_CELLS;
/** Each cell's depth at the stage's time (f64). */
export const DEPTHS = SHORE_LIST + 2 * MAX_PATCH_CELLS;
/** Each partly flooded cell's wet part: x and y from its centroid, its share of the area, and the share of friction that acts (f32). */
export const WET_PARTS = DEPTHS + 8 * MAX_PATCH_CELLS;
export const WET_SHARE = 8;
export const FRICTION_SHARE = 12;
/** What one loop hands to the next, for a batch of pairs. */
export const BATCH = WET_PARTS + 16 * MAX_PATCH_CELLS;
export const BATCH_PAIRS = 32;
export const BATCH_ROW_BYTES = 272;
export const VALUES = BATCH + BATCH_PAIRS * BATCH_ROW_BYTES;
export const SIDES = VALUES + 32 * MAX_PATCH_CELLS;
/** For what the structures hand to the kernel. */
export const STRUCTURE_SPACE = SIDES + 128 * MAX_PATCH_CELLS;
export const BOUNDARY_TABLE = STRUCTURE_SPACE + (1 << 18);

// A row of the class table: a cell's value is FROM + BLEND * (TO - FROM), both offsets into its state (i32).
export const BLEND_FROM = 0;
export const BLEND_TO = 4;
export const BALANCE_FROM = 8;
export const BLEND = 16;
export const STEP = 24;
export const INVERSE_STEP = 32;
/** Half the step, or 0 when the class sits this stage out. */
export const FLUX_WEIGHT = 40;
export const RAINFALL = 48;
export const CLASS_ROW_BYTES = 64;

// A cell's values at the stage's time.
export const LEVEL = 0;
/** The depth that may leave per second. Its last bit is set in a partly flooded cell. */
export const ALLOWANCE = 8;
export const VELOCITY = 16;
export const VALUE_BYTES = 32;

// A side holds its reconstructed values until the flux out through it takes their place.
export const SIDE_DEPTH = 0;
/** The most discharge that may leave. Its last bit is set where the cell's STRETCHES or DAMPING may not be 1. */
export const SIDE_LIMIT = 8;
export const SIDE_VELOCITY = 16;
export const MASS_FLUX = 0;
/** Length times signal speed. */
export const SIDE_SIGNAL = 8;
export const MOMENTUM_FLUX = 16;
export const SIDE_BYTES = 32;
// A cell's fourth side slot.
/** Each side's length over its wet width, then the factor that slows the cell's fluxes (f32). */
export const STRETCHES = 96;
export const DAMPING = 108;
/** g h grad(w), times area. */
export const SLOPE_FORCE = 112;
export const CELL_SIDES_BYTES = 128;

// After a macro step, a cell's side slots hold its course: flat levels, but for the first (f64).
export const COURSE_PEAK_DEPTH = 0;
export const COURSE_PEAK_LEVEL = 8;
export const COURSE_START_LEVEL = 16;
export const COURSE_END_LEVEL = 24;
export const COURSE_LOW = 32;
export const COURSE_TOP = 40;

// While a patch is built, a cell's side slots hold x, y and bed of each corner (f64).
export const CORNER_BYTES = 24;

// What `spread` carries.
export const SPREAD_WAVES = 0;
export const SPREAD_CLASSES = 1;
export const SPREAD_REFINEMENT = 2;
/** One refinement level, in key units. */
export const LEVEL_KEY = 4096;
