! Reads a file with the READ and FORMAT of the 1989 listings, and prints every number.
! Arguments: the kind of file, its path, and up to two sizes.
program legacy
  implicit none
  character(len=512) :: kind, path, word
  integer :: m, n, i, j, status, whole(3)
  integer, allocatable :: digits(:, :)
  real(8) :: x(4)
  real(8), allocatable :: a(:)
  real(4) :: r(4)

  call get_command_argument(1, kind)
  call get_command_argument(2, path)
  call get_command_argument(3, word); read (word, *) m
  call get_command_argument(4, word); read (word, *) n
  if (kind == 'caps') then
    open (8, file=path, form='unformatted', status='old')
  else
    open (8, file=path, status='old')
  end if

  do i = 1, m
    select case (kind)
    case ('grid')
      a = [(0d0, j = 1, 3 * n)]
      read (8, '((3(2F7.2,F12.4)))') a
      print *, a
    case ('surface')
      a = [(0d0, j = 1, n)]
      read (8, *) x(1)
      read (8, '((6(2X,F10.3)))') a
      print *, x(1), a
    case ('mask')
      allocate (digits(m, n))
      read (8, '((3X,65I1))') (digits(:, j), j = n, 1, -1)
      print *, digits
      exit
    case ('counts')
      digits = reshape([(0, j = 1, n)], [n, 1])
      read (8, '(T5,I4,5X,33I3)') j, digits
      print *, j, digits
    case ('covariance')
      read (8, '(1X,D10.4,3D20.13)') x
      print *, x
    case ('biases')
      a = [(0d0, j = 1, n)]
      read (8, '((4D20.13))') a
      print *, a
    case ('track')
      read (8, '(5X,2F9.3,45X,F9.3)') x(1:3)
      print *, x(1:3)
    case ('dropped')
      read (8, '(I1,2I10)') whole
      print *, whole
    case ('caps')
      read (8) r(1:3), whole, r(4)
      print *, r(1:3), whole, r(4)
    end select
  end do

  if (kind == 'caps') then
    read (8, iostat=status)
  else
    read (8, '(A)', iostat=status) word
  end if
  if (status >= 0) error stop 'the file goes on'
end program
