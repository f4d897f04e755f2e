// A flanged bearing housing, in millimetres.
bore = 34;
wall = 8;
height = 44;
ribs = 6;
$fn = 96;

boss = bore / 2 + wall;
flange = boss + 30;
plate = 8;

module body() rotate_extrude() polygon([
    [bore / 2 - 4, 0], [flange, 0], [flange, plate - 1.5], [flange - 1.5, plate],
    [boss + 2, plate], [boss, plate + 2], [boss, height - 1.5], [boss - 1.5, height],
    [bore / 2 + 1.5, height], [bore / 2, height - 1.5], [bore / 2, height - 14], [bore / 2 - 4, height - 14],
]);

module rib() rotate([90, 0, 0]) linear_extrude(5, center = true) polygon([
    [boss - 2, 1], [flange - 4, 1], [flange - 4, plate + 2], [boss + 2, height - 8], [boss - 2, height - 8],
]);

module around(offset = 0) for (i = [1 : ribs]) rotate(360 / ribs * (i + offset)) children();
module at_bolts() around(0.5) translate([flange - 12, 0, 0]) children();

difference() {
    union() {
        body();
        around() rib();
        at_bolts() translate([0, 0, 1]) cylinder(r = 8.5, h = plate + 2, $fn = 48);
    }
    at_bolts() translate([0, 0, -1]) cylinder(r = 4.5, h = height, $fn = 48);
}
