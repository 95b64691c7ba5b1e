-- Operators of numeric_std against integers and shorter vectors, on both sides, narrow and wider than 32 bits.
library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
entity operators is
  port (a : in std_logic_vector(39 downto 0); b, c : in std_logic_vector(3 downto 0);
        sums : out std_logic_vector(12 * 40 - 1 downto 0);
        short : out std_logic_vector(9 * 4 - 1 downto 0);
        resized : out std_logic_vector(46 downto 0); tests : out std_logic_vector(0 to 10 * 6 - 1));
end;
architecture rtl of operators is
  constant minus_three : signed(39 downto 0) := to_signed(-3, 40);
  constant minus_two : signed(3 downto 0) := "1110";
  signal s, near : signed(39 downto 0) := (others => '0');
  signal t, odd : signed(3 downto 0) := "0001";
  signal u, v : unsigned(3 downto 0) := "0001";
  signal i : integer range -8 to 7 := 0;
  function flag (condition : boolean) return std_logic is begin
    if condition then return '1'; end if;
    return '0';
  end;
begin
  s <= signed(a); t <= signed(b); u <= unsigned(b); i <= to_integer(signed(c));
  near <= resize(t, 40); odd <= signed(c) or "0001"; v <= unsigned(c) or "0001";
  sums <= std_logic_vector((s + (-1)) & ((-2) + s) & (s - (-5)) & ((-2) - s) & (7 - s) & (i - s) & (s + i) & (s + minus_two)
    & (minus_two - s) & (s + minus_three) & to_signed(i, 40) & (s + x"00FFFFFFFF"));
  short <= std_logic_vector((3 - t) & (t - 3) & (t / odd) & (t rem odd) & (t mod odd))
    & std_logic_vector((5 - u) & (u - 5) & (u / 3) & (13 / v));
  resized <= std_logic_vector(resize(t, 3) & resize(t, 1) & resize(s, 35) & resize(t, 8));
  tests <= flag(near = -1) & flag(near /= -1) & flag(near < -1) & flag(near <= -1) & flag(near > -1) & flag(near >= -1)
    & flag(-2 = near) & flag(-2 /= near) & flag(-2 < near) & flag(-2 <= near) & flag(-2 > near) & flag(-2 >= near)
    & flag(near = minus_two) & flag(near /= minus_two) & flag(near < minus_two) & flag(near <= minus_two) & flag(minus_two > near) & flag(minus_two >= near)
    & flag(t = -100) & flag(t /= 17) & flag(t < 100) & flag(t <= -100) & flag(t > -100) & flag(t >= 8)
    & flag(17 = t) & flag(17 /= t) & flag(-100 < t) & flag(100 <= t) & flag(100 > t) & flag(-9 >= t)
    & flag(u = 17) & flag(u /= 17) & flag(u < 16) & flag(u <= 20) & flag(u > 20) & flag(u >= 16)
    & flag(17 = u) & flag(17 /= u) & flag(20 < u) & flag(20 <= u) & flag(20 > u) & flag(20 >= u)
    & flag(5 = u) & flag(5 /= u) & flag(5 < u) & flag(5 <= u) & flag(5 > u) & flag(5 >= u)
    & flag(t = i * 4) & flag(t /= i * 4) & flag(t < i * 4) & flag(t <= i * 4) & flag(i * 4 > t) & flag(i * 4 >= t)
    & flag(near = i) & flag(near /= i) & flag(near < i) & flag(near <= i) & flag(i > near) & flag(i >= near);
end;
