-- The functions of numeric_std that GHDL 2.0 synthesises wrongly, written with those that it gets right.
-- It drops the sign in a narrowing resize, fills a negative constant with zeros above bit 31, swaps the operands
-- of `integer - vector`, cuts an integer to the width of the vector that it is compared with, and takes mod for rem.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

package numeric is
  function resize (arg : signed; new_size : natural) return signed;
  function "+" (l : signed; r : signed) return signed;
  function "+" (l : signed; r : integer) return signed;
  function "+" (l : integer; r : signed) return signed;
  function "-" (l : signed; r : signed) return signed;
  function "-" (l : signed; r : integer) return signed;
  function "-" (l : integer; r : signed) return signed;
  function "*" (l : signed; r : signed) return signed;
  function "*" (l : signed; r : integer) return signed;
  function "*" (l : integer; r : signed) return signed;
  function "/" (l : signed; r : signed) return signed;
  function "/" (l : signed; r : integer) return signed;
  function "/" (l : integer; r : signed) return signed;
  function "rem" (l : signed; r : signed) return signed;
  function "rem" (l : signed; r : integer) return signed;
  function "rem" (l : integer; r : signed) return signed;
  function "mod" (l : signed; r : signed) return signed;
  function "mod" (l : signed; r : integer) return signed;
  function "mod" (l : integer; r : signed) return signed;
  function "-" (l : natural; r : unsigned) return unsigned;
  function "=" (l : signed; r : signed) return boolean;
  function "=" (l : signed; r : integer) return boolean;
  function "=" (l : integer; r : signed) return boolean;
  function "=" (l : unsigned; r : natural) return boolean;
  function "=" (l : natural; r : unsigned) return boolean;
  function "/=" (l : signed; r : signed) return boolean;
  function "/=" (l : signed; r : integer) return boolean;
  function "/=" (l : integer; r : signed) return boolean;
  function "/=" (l : unsigned; r : natural) return boolean;
  function "/=" (l : natural; r : unsigned) return boolean;
  function "<" (l : signed; r : signed) return boolean;
  function "<" (l : signed; r : integer) return boolean;
  function "<" (l : integer; r : signed) return boolean;
  function "<" (l : unsigned; r : natural) return boolean;
  function "<" (l : natural; r : unsigned) return boolean;
  function "<=" (l : signed; r : signed) return boolean;
  function "<=" (l : signed; r : integer) return boolean;
  function "<=" (l : integer; r : signed) return boolean;
  function "<=" (l : unsigned; r : natural) return boolean;
  function "<=" (l : natural; r : unsigned) return boolean;
  function ">" (l : signed; r : signed) return boolean;
  function ">" (l : signed; r : integer) return boolean;
  function ">" (l : integer; r : signed) return boolean;
  function ">" (l : unsigned; r : natural) return boolean;
  function ">" (l : natural; r : unsigned) return boolean;
  function ">=" (l : signed; r : signed) return boolean;
  function ">=" (l : signed; r : integer) return boolean;
  function ">=" (l : integer; r : signed) return boolean;
  function ">=" (l : unsigned; r : natural) return boolean;
  function ">=" (l : natural; r : unsigned) return boolean;
end;

package body numeric is
  function larger (l, r : natural) return natural is
  begin
    if l > r then
      return l;
    end if;
    return r;
  end;

  -- Extends the sign, or keeps the low bits.
  function fit (value : signed; width : natural) return signed is
    alias bits : signed(value'length - 1 downto 0) is value;
  begin
    if width <= bits'length then
      return bits(width - 1 downto 0);
    end if;
    return ieee.numeric_std.resize(value, width);
  end;

  function fit (value : integer; width : natural) return signed is
  begin
    return fit(to_signed(value, 32), width);
  end;

  -- Keeps the sign and the low bits.
  function narrowed (value : signed; width : positive) return signed is
    alias bits : signed(value'length - 1 downto 0) is value;
    subtype result is signed(width - 1 downto 0);
  begin
    if width = 1 then
      return result(bits(bits'left downto bits'left));
    end if;
    return result(bits(bits'left downto bits'left) & bits(width - 2 downto 0));
  end;

  function modulus (l, r : signed) return signed is
    variable rest : signed(r'length - 1 downto 0);
  begin
    rest := ieee.numeric_std."rem"(l, r);
    if rest(rest'left) /= r(r'left) and ieee.numeric_std."/="(unsigned(rest), 0) then
      return ieee.numeric_std."+"(rest, r);
    end if;
    return rest;
  end;

  function resize (arg : signed; new_size : natural) return signed is
  begin
    if new_size = 0 or new_size >= arg'length then
      return ieee.numeric_std.resize(arg, new_size);
    end if;
    return narrowed(arg, new_size);
  end;

  function "+" (l : signed; r : signed) return signed is
    constant w : natural := larger(l'length, r'length);
  begin
    return ieee.numeric_std."+"(fit(l, w), fit(r, w));
  end;

  function "+" (l : signed; r : integer) return signed is
  begin
    return numeric."+"(l, fit(r, l'length));
  end;

  function "+" (l : integer; r : signed) return signed is
  begin
    return numeric."+"(fit(l, r'length), r);
  end;

  function "-" (l : signed; r : signed) return signed is
    constant w : natural := larger(l'length, r'length);
  begin
    return ieee.numeric_std."-"(fit(l, w), fit(r, w));
  end;

  function "-" (l : signed; r : integer) return signed is
  begin
    return numeric."-"(l, fit(r, l'length));
  end;

  function "-" (l : integer; r : signed) return signed is
  begin
    return numeric."-"(fit(l, r'length), r);
  end;

  function "*" (l : signed; r : signed) return signed is
    constant w : natural := l'length + r'length;
  begin
    if w <= 32 then
      return ieee.numeric_std."*"(l, r);
    end if;
    return fit(ieee.numeric_std."*"(fit(l, larger(l'length, 33)), fit(r, larger(r'length, 33))), w);
  end;

  function "*" (l : signed; r : integer) return signed is
  begin
    return numeric."*"(l, fit(r, l'length));
  end;

  function "*" (l : integer; r : signed) return signed is
  begin
    return numeric."*"(fit(l, r'length), r);
  end;

  function "/" (l : signed; r : signed) return signed is
    constant w : natural := larger(l'length, r'length);
  begin
    return fit(ieee.numeric_std."/"(fit(l, w), fit(r, w)), l'length);
  end;

  function "/" (l : signed; r : integer) return signed is
  begin
    return fit(numeric."/"(l, fit(r, 32)), l'length);
  end;

  function "/" (l : integer; r : signed) return signed is
  begin
    return numeric.resize(numeric."/"(fit(l, larger(r'length, 32)), r), r'length);
  end;

  function "rem" (l : signed; r : signed) return signed is
    constant w : natural := larger(l'length, r'length);
  begin
    return fit(ieee.numeric_std."rem"(fit(l, w), fit(r, w)), r'length);
  end;

  function "rem" (l : signed; r : integer) return signed is
  begin
    return numeric.resize(numeric."rem"(fit(l, larger(l'length, 32)), fit(r, 32)), l'length);
  end;

  function "rem" (l : integer; r : signed) return signed is
  begin
    return numeric.resize(numeric."rem"(fit(l, larger(r'length, 32)), r), r'length);
  end;

  function "mod" (l : signed; r : signed) return signed is
    constant w : natural := larger(l'length, r'length);
  begin
    return fit(modulus(fit(l, w), fit(r, w)), r'length);
  end;

  function "mod" (l : signed; r : integer) return signed is
  begin
    return numeric.resize(numeric."mod"(fit(l, larger(l'length, 32)), fit(r, 32)), l'length);
  end;

  function "mod" (l : integer; r : signed) return signed is
  begin
    return numeric.resize(numeric."mod"(fit(l, larger(r'length, 32)), r), r'length);
  end;

  function "-" (l : natural; r : unsigned) return unsigned is
  begin
    return ieee.numeric_std."-"(to_unsigned(l, r'length), r);
  end;

  function "=" (l : signed; r : signed) return boolean is
    constant w : natural := larger(l'length, r'length);
  begin
    return ieee.numeric_std."="(fit(l, w), fit(r, w));
  end;

  function "=" (l : signed; r : integer) return boolean is
  begin
    return numeric."="(l, fit(r, 32));
  end;

  function "=" (l : integer; r : signed) return boolean is
  begin
    return numeric."="(fit(l, 32), r);
  end;

  function "=" (l : unsigned; r : natural) return boolean is
  begin
    return ieee.numeric_std."="(l, to_unsigned(r, 31));
  end;

  function "=" (l : natural; r : unsigned) return boolean is
  begin
    return ieee.numeric_std."="(to_unsigned(l, 31), r);
  end;

  function "/=" (l : signed; r : signed) return boolean is
    constant w : natural := larger(l'length, r'length);
  begin
    return ieee.numeric_std."/="(fit(l, w), fit(r, w));
  end;

  function "/=" (l : signed; r : integer) return boolean is
  begin
    return numeric."/="(l, fit(r, 32));
  end;

  function "/=" (l : integer; r : signed) return boolean is
  begin
    return numeric."/="(fit(l, 32), r);
  end;

  function "/=" (l : unsigned; r : natural) return boolean is
  begin
    return ieee.numeric_std."/="(l, to_unsigned(r, 31));
  end;

  function "/=" (l : natural; r : unsigned) return boolean is
  begin
    return ieee.numeric_std."/="(to_unsigned(l, 31), r);
  end;

  function "<" (l : signed; r : signed) return boolean is
    constant w : natural := larger(l'length, r'length);
  begin
    return ieee.numeric_std."<"(fit(l, w), fit(r, w));
  end;

  function "<" (l : signed; r : integer) return boolean is
  begin
    return numeric."<"(l, fit(r, 32));
  end;

  function "<" (l : integer; r : signed) return boolean is
  begin
    return numeric."<"(fit(l, 32), r);
  end;

  function "<" (l : unsigned; r : natural) return boolean is
  begin
    return ieee.numeric_std."<"(l, to_unsigned(r, 31));
  end;

  function "<" (l : natural; r : unsigned) return boolean is
  begin
    return ieee.numeric_std."<"(to_unsigned(l, 31), r);
  end;

  function "<=" (l : signed; r : signed) return boolean is
    constant w : natural := larger(l'length, r'length);
  begin
    return ieee.numeric_std."<="(fit(l, w), fit(r, w));
  end;

  function "<=" (l : signed; r : integer) return boolean is
  begin
    return numeric."<="(l, fit(r, 32));
  end;

  function "<=" (l : integer; r : signed) return boolean is
  begin
    return numeric."<="(fit(l, 32), r);
  end;

  function "<=" (l : unsigned; r : natural) return boolean is
  begin
    return ieee.numeric_std."<="(l, to_unsigned(r, 31));
  end;

  function "<=" (l : natural; r : unsigned) return boolean is
  begin
    return ieee.numeric_std."<="(to_unsigned(l, 31), r);
  end;

  function ">" (l : signed; r : signed) return boolean is
    constant w : natural := larger(l'length, r'length);
  begin
    return ieee.numeric_std.">"(fit(l, w), fit(r, w));
  end;

  function ">" (l : signed; r : integer) return boolean is
  begin
    return numeric.">"(l, fit(r, 32));
  end;

  function ">" (l : integer; r : signed) return boolean is
  begin
    return numeric.">"(fit(l, 32), r);
  end;

  function ">" (l : unsigned; r : natural) return boolean is
  begin
    return ieee.numeric_std.">"(l, to_unsigned(r, 31));
  end;

  function ">" (l : natural; r : unsigned) return boolean is
  begin
    return ieee.numeric_std.">"(to_unsigned(l, 31), r);
  end;

  function ">=" (l : signed; r : signed) return boolean is
    constant w : natural := larger(l'length, r'length);
  begin
    return ieee.numeric_std.">="(fit(l, w), fit(r, w));
  end;

  function ">=" (l : signed; r : integer) return boolean is
  begin
    return numeric.">="(l, fit(r, 32));
  end;

  function ">=" (l : integer; r : signed) return boolean is
  begin
    return numeric.">="(fit(l, 32), r);
  end;

  function ">=" (l : unsigned; r : natural) return boolean is
  begin
    return ieee.numeric_std.">="(l, to_unsigned(r, 31));
  end;

  function ">=" (l : natural; r : unsigned) return boolean is
  begin
    return ieee.numeric_std.">="(to_unsigned(l, 31), r);
  end;
end;
