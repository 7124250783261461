;; What every generated module starts with. ../runtime.h has the same for C.

;; 4 MB. Pages that are never touched cost nothing.
(memory (export "memory") 64)

;; Zeroed whole words, with the count before them.
(func $vx_alloc_array (param $count i32) (param $size i32) (result i32) (local $at i32) (local $bytes i32)
  (if (i32.gt_u (local.get $count) (i32.const 0x0fffffff)) (then unreachable))
  (local.set $bytes (i32.and (i32.add (i32.mul (local.get $count) (local.get $size)) (i32.const 3)) (i32.const -4)))
  (i32.store (global.get $next) (local.get $count))
  (local.set $at (i32.add (global.get $next) (i32.const 4)))
  (memory.fill (local.get $at) (i32.const 0) (local.get $bytes))
  (global.set $next (i32.add (local.get $at) (local.get $bytes)))
  (local.get $at))

;; A float comes as its bits.
(func $vx_fill (param $array i32) (param $size i32) (param $value i32) (param $from i32) (param $to i32) (local $end i32)
  (if (i32.ge_s (local.get $from) (local.get $to)) (then return))
  (local.set $end (i32.add (local.get $array) (i32.mul (local.get $to) (local.get $size))))
  (local.set $array (i32.add (local.get $array) (i32.mul (local.get $from) (local.get $size))))
  (if (i32.or (i32.eqz (local.get $value)) (i32.eq (local.get $size) (i32.const 1)))
    (then (return (memory.fill (local.get $array) (local.get $value) (i32.sub (local.get $end) (local.get $array))))))
  (loop $again
    (if (i32.eq (local.get $size) (i32.const 2))
      (then (i32.store16 (local.get $array) (local.get $value)))
      (else (i32.store (local.get $array) (local.get $value))))
    (br_if $again (i32.lt_u (local.tee $array (i32.add (local.get $array) (local.get $size))) (local.get $end)))))

(func $vx_copyWithin (param $array i32) (param $size i32) (param $to i32) (param $from i32) (param $end i32)
  (if (i32.ge_s (local.get $from) (local.get $end)) (then return))
  (memory.copy
    (i32.add (local.get $array) (i32.mul (local.get $to) (local.get $size)))
    (i32.add (local.get $array) (i32.mul (local.get $from) (local.get $size)))
    (i32.mul (i32.sub (local.get $end) (local.get $from)) (local.get $size))))

;; The plain instructions trap on a divisor of 0, and on the one quotient that overflows.
(func $vx_quotient (param $a i32) (param $b i32) (result i32)
  (if (i32.le_u (i32.add (local.get $b) (i32.const 1)) (i32.const 1))
    (then (return (i32.mul (local.get $a) (local.get $b)))))
  (i32.div_s (local.get $a) (local.get $b)))

(func $vx_remainder (param $a i32) (param $b i32) (result i32)
  (if (result i32) (local.get $b) (then (i32.rem_s (local.get $a) (local.get $b))) (else (i32.const 0))))

(func $vx_finite (param $x f32) (result i32)
  (f32.lt (f32.abs (local.get $x)) (f32.const inf)))

;; `$values` is null, or an array that a constructor made.
(func $vx_all_finite (param $values i32) (result i32) (local $at i32)
  (if (i32.eqz (local.get $values)) (then (return (i32.const 1))))
  (local.set $at (i32.add (local.get $values) (i32.shl (i32.load (i32.sub (local.get $values) (i32.const 4))) (i32.const 2))))
  (loop $again
    (if (i32.eq (local.get $at) (local.get $values)) (then (return (i32.const 1))))
    (br_if $again (call $vx_finite (f32.load (local.tee $at (i32.sub (local.get $at) (i32.const 4)))))))
  (i32.const 0))

;; The twin of `sumBlock` in device/core/nn/network.ts. It takes two inputs at a time, and pairs an odd last one with 0.
(func $vx_sumBlock
  (param $values i32) (param $from i32) (param $columns i32) (param $weights i32) (param $base i32) (param $sums i32) (param $row i32)
  (local $inputs v128) (local $pairs v128) (local $low v128) (local $high v128)
  (local.set $values (i32.add (local.get $values) (i32.shl (local.get $from) (i32.const 1))))
  (local.set $weights (i32.add (local.get $weights) (local.get $base)))
  (block $done (loop $again
    (br_if $done (i32.le_s (local.get $columns) (i32.const 0)))
    (if (i32.eq (local.get $columns) (i32.const 1))
      (then (local.set $inputs (i32x4.splat (i32.load16_u (local.get $values)))))
      (else (local.set $inputs (v128.load32_splat (local.get $values)))))
    (local.set $pairs
      (i8x16.shuffle 0 16 1 17 2 18 3 19 4 20 5 21 6 22 7 23
        (v128.load64_zero (local.get $weights))
        (v128.load64_zero offset=8 (local.get $weights))))
    (local.set $low
      (i32x4.add (local.get $low) (i32x4.dot_i16x8_s (local.get $inputs) (i16x8.extend_low_i8x16_s (local.get $pairs)))))
    (local.set $high
      (i32x4.add (local.get $high) (i32x4.dot_i16x8_s (local.get $inputs) (i16x8.extend_high_i8x16_s (local.get $pairs)))))
    (local.set $values (i32.add (local.get $values) (i32.const 4)))
    (local.set $weights (i32.add (local.get $weights) (i32.const 16)))
    (local.set $columns (i32.sub (local.get $columns) (i32.const 2)))
    (br $again)))
  (local.set $sums (i32.add (local.get $sums) (i32.shl (local.get $row) (i32.const 2))))
  (v128.store (local.get $sums) (local.get $low))
  (v128.store offset=16 (local.get $sums) (local.get $high)))
